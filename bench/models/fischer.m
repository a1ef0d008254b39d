-- specs/examples/fischer.bl for N processes, in integer time with WriteBound 2 and WaitBound 3.
-- age[p] is CT - since(p), capped at the largest bound.
const WRITE: 2; WAIT: 3;
type Process: scalarset(N);
var
  phase: array[Process] of enum { idle, requesting, waiting, critical };
  age: array[Process] of 0..WAIT;
  lock: Process;

startstate begin
  for p: Process do phase[p] := idle; age[p] := 0; end;
  undefine lock;
end;

ruleset p: Process do
  rule phase[p] = idle & isundefined(lock) ==> begin phase[p] := requesting; age[p] := 0; end;
  rule phase[p] = requesting ==> begin lock := p; phase[p] := waiting; age[p] := 0; end;
  rule phase[p] = waiting & age[p] >= WAIT ==> begin
    if !isundefined(lock) & lock = p then phase[p] := critical; else phase[p] := idle; end;
  end;
  rule phase[p] = critical ==> begin undefine lock; phase[p] := idle; end;
end;

rule "tick" forall p: Process do !(phase[p] = requesting & age[p] >= WRITE) end ==> begin
  for p: Process do if age[p] < WAIT then age[p] := age[p] + 1; end; end;
end;

invariant forall p: Process do forall q: Process do (phase[p] = critical & phase[q] = critical) -> p = q end end;

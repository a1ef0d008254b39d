-- bench/timed/polling.bl for N sensors, in integer time.
const LEAST: 2; MOST: 5; BOUND: (N + 2) * MOST;
type Sensor: 1..N;
var
  polled: Sensor;
  elapsed: 0..MOST;
  repeated: boolean;
  age: array[Sensor] of 0..BOUND + 1;

startstate begin
  polled := 1; elapsed := 0; repeated := false;
  for s: Sensor do age[s] := 0; end;
end;

rule elapsed >= LEAST & !repeated ==> begin elapsed := 0; repeated := true; end;
rule elapsed >= LEAST ==> begin
  elapsed := 0; age[polled] := 0;
  if polled = N then polled := 1; repeated := false; else polled := polled + 1; end;
end;
rule "tick" elapsed < MOST ==> begin
  elapsed := elapsed + 1;
  for s: Sensor do age[s] := age[s] + 1; end;
end;

invariant forall s: Sensor do age[s] <= BOUND end;

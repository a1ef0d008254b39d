-- specs/examples/german.bl for N caches.
type
  Cache: scalarset(N);
  Word: enum { none, invalid, shared, exclusive, invalidate };
var
  cache, request, order: array[Cache] of Word;
  answer, sharer, toInvalidate: array[Cache] of boolean;
  granted: boolean;
  wanted: Word;
  client: Cache;

startstate begin
  for c: Cache do
    cache[c] := invalid; request[c] := none; order[c] := none;
    answer[c] := false; sharer[c] := false; toInvalidate[c] := false;
  end;
  granted := false; wanted := none; undefine client;
end;

ruleset c: Cache do
  rule request[c] = none & cache[c] = invalid ==> begin request[c] := shared; end;
  rule request[c] = none & cache[c] != exclusive ==> begin request[c] := exclusive; end;
  rule order[c] = invalidate & !answer[c] ==> begin order[c] := none; answer[c] := true; cache[c] := invalid; end;
  rule order[c] = shared | order[c] = exclusive ==> begin cache[c] := order[c]; order[c] := none; end;
  rule wanted = none & request[c] != none ==> begin
    wanted := request[c]; client := c; request[c] := none;
    for d: Cache do toInvalidate[d] := sharer[d]; end;
  end;
  rule toInvalidate[c] & order[c] = none & (wanted = exclusive | (wanted = shared & granted)) ==> begin
    order[c] := invalidate; toInvalidate[c] := false;
  end;
  rule wanted != none & answer[c] ==> begin answer[c] := false; sharer[c] := false; granted := false; end;
end;

rule "grant" wanted != none & order[client] = none & !granted & (wanted = shared | forall d: Cache do !sharer[d] end) ==> begin
  order[client] := wanted; sharer[client] := true; granted := wanted = exclusive; wanted := none;
end;

invariant forall c: Cache do forall d: Cache do (c != d & cache[c] = exclusive) -> cache[d] = invalid end end;

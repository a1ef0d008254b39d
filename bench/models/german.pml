/* specs/examples/german.bl for N caches. The home's moves for cache c are made by c's process. */
mtype = { none, invalid, shared, exclusive, invalidate };
mtype cache[N] = invalid;
mtype request[N] = none;
mtype order[N] = none;
bool answer[N], sharer[N], toInvalidate[N], granted;
mtype wanted = none;
byte client = N;
byte sharers;
byte d; /* a loop counter, reset so that it adds no states */

#define c _pid
active [N] proctype node() {
	do
	:: d_step { request[c] == none && cache[c] == invalid -> request[c] = shared }
	:: d_step { request[c] == none && cache[c] != exclusive -> request[c] = exclusive }
	:: d_step { order[c] == invalidate && !answer[c] -> order[c] = none; answer[c] = true; cache[c] = invalid }
	:: d_step {
		order[c] == shared || order[c] == exclusive -> cache[c] = order[c]; order[c] = none;
		for (d : 0 .. N-1) { assert(d == c || cache[d] == invalid || (cache[c] != exclusive && cache[d] != exclusive)) }; d = 0
		skip
	}
	:: d_step {
		wanted == none && request[c] != none -> wanted = request[c]; client = c; request[c] = none;
		for (d : 0 .. N-1) { toInvalidate[d] = sharer[d] }; d = 0
		skip
	}
	:: d_step {
		toInvalidate[c] && order[c] == none && (wanted == exclusive || (wanted == shared && granted)) ->
		order[c] = invalidate; toInvalidate[c] = false
	}
	:: d_step { wanted != none && answer[c] -> answer[c] = false; sharers = sharers - sharer[c]; sharer[c] = false; granted = false }
	:: d_step {
		client == c && wanted != none && order[c] == none && !granted && (wanted == shared || sharers == 0) ->
		order[c] = wanted; sharers = sharers + 1 - sharer[c]; sharer[c] = true; granted = (wanted == exclusive); wanted = none
	}
	od
}

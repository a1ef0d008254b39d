/* specs/examples/fischer.bl for N processes, in integer time with WriteBound 2 and WaitBound 3.
   age[p] is CT - since(p), capped at the largest bound. */
#define WRITE 2
#define WAIT 3
mtype = { idle, requesting, waiting, critical };
mtype phase[N] = idle;
byte age[N];
byte lock = N;
byte inside;

active [N] proctype process() {
	do
	:: d_step { phase[_pid] == idle && lock == N -> phase[_pid] = requesting; age[_pid] = 0 }
	:: d_step { phase[_pid] == requesting -> lock = _pid; phase[_pid] = waiting; age[_pid] = 0 }
	:: d_step { phase[_pid] == waiting && age[_pid] >= WAIT && lock != _pid -> phase[_pid] = idle }
	:: d_step { phase[_pid] == waiting && age[_pid] >= WAIT && lock == _pid -> phase[_pid] = critical; inside++; assert(inside == 1) }
	:: d_step { phase[_pid] == critical -> lock = N; phase[_pid] = idle; inside-- }
	od
}

active proctype clock() {
	byte p;
	bool stopped;
	do
	:: d_step {
		for (p : 0 .. N-1) { stopped = stopped || (phase[p] == requesting && age[p] >= WRITE) }
		for (p : 0 .. N-1) { age[p] = (!stopped && age[p] < WAIT -> age[p] + 1 : age[p]) }
		p = 0; stopped = false
	}
	od
}

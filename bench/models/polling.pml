/* bench/timed/polling.bl for N sensors, in integer time. */
#define LEAST 2
#define MOST 5
byte polled, elapsed;
bool repeated;
byte age[N];

active proctype master() {
	byte s;
	do
	:: d_step { elapsed >= LEAST && !repeated -> elapsed = 0; repeated = true }
	:: d_step { elapsed >= LEAST -> elapsed = 0; age[polled] = 0; polled = (polled + 1) % N; repeated = repeated && polled != 0 }
	:: d_step {
		elapsed < MOST -> elapsed++;
		for (s : 0 .. N-1) { age[s]++; assert(age[s] <= (N + 2) * MOST) }
		s = 0
	}
	od
}

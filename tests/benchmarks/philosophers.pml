/* The family `philosophers`, step for step: take the left fork, take the right one, put both back. */

bool taken[N];
bool eats[N];

#define left (SWAPPED && _pid == 0 -> 1 : _pid)
#define right (SWAPPED && _pid == 0 -> 0 : (_pid + 1) % N)

active [N] proctype Seat() {
  do
  :: d_step { !taken[left] -> taken[left] = true };
     d_step {
       !taken[right] -> taken[right] = true;
       eats[_pid] = true;
       assert(!eats[(_pid + 1) % N] && !eats[(_pid + N - 1) % N])
     };
     d_step { eats[_pid] = false; taken[left] = false; taken[right] = false }
  od
}

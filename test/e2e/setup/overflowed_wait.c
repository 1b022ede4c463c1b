// Waits as the wheels' Fast DDS does when a node closes. Exits with 0 if the other thread gets in.
#include <pthread.h>
#include <stdbool.h>
#include <time.h>

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
static bool is_done;

static void * finish(void * nothing) {
  pthread_mutex_lock(&mutex);
  is_done = true;
  pthread_mutex_unlock(&mutex);
  return nothing;
}

int main(void) {
  const struct timespec overflowed = {-7425666403, -150614128};
  const time_t end = time(NULL) + 30;
  pthread_t thread;
  pthread_mutex_lock(&mutex);
  pthread_create(&thread, NULL, finish, NULL);
  while (!is_done && time(NULL) < end) pthread_cond_timedwait(&condition, &mutex, &overflowed);
  return !is_done;
}

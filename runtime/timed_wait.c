// Preloaded with the ROS 2 wheels. Their Fast DDS was built for an old glibc, so when a node
// closes, its wait "for ever" for a discovery callback overflows into a negative time. glibc
// answers that at once and keeps the mutex, which the callback needs: the process would spin and
// never end.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <unistd.h>

typedef int TimedWait(pthread_cond_t *, pthread_mutex_t *, const struct timespec *);

static TimedWait * find_original(void) {
  // Where there are two versions, the plain lookup can give the obsolete one.
  void * versioned = dlvsym(RTLD_NEXT, "pthread_cond_timedwait", "GLIBC_2.3.2");
  return (TimedWait *)(versioned ? versioned : dlsym(RTLD_NEXT, "pthread_cond_timedwait"));
}

/// As glibc's, except that a time before 1970 lets go of the mutex for a moment.
int pthread_cond_timedwait(pthread_cond_t * condition, pthread_mutex_t * mutex,
                           const struct timespec * until) {
  static TimedWait * _Atomic original;
  if (!original) original = find_original();
  if (until->tv_sec >= 0) return original(condition, mutex, until);

  pthread_mutex_unlock(mutex);
  usleep(100);
  const int error = pthread_mutex_lock(mutex);
  return error ? error : ETIMEDOUT;
}

// Preloaded, it holds every service reply back for as long as the file `hold` exists.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

int rcl_send_response(const void * service, void * header, void * response) {
  for (; access("hold", F_OK) == 0; usleep(1000)) close(creat("held", 0600));
  int (*send)(const void *, void *, void *) =
      dlsym(dlopen("librcl.so", RTLD_LAZY), "rcl_send_response");
  return send(service, header, response);
}

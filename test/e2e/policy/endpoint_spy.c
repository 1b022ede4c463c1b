// Preloaded, it adds a line such as "publish /rosout" to the file $ENDPOINT_LOG for each endpoint
// that is created. One whose line is in $DENIED_ENDPOINTS fails, as it would under SROS 2.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void * real(const char * name) { return dlsym(dlopen("librcl.so", RTLD_LAZY), name); }

static int is_denied(const char * use, const char * name) {
  char line[512];
  const int length = snprintf(line, sizeof line, "%s %s\n", use, name);
  const char * log = getenv("ENDPOINT_LOG");
  if (log) {
    const int file = open(log, O_WRONLY | O_APPEND | O_CREAT, 0600);
    if (write(file, line, length) != length) abort();
    close(file);
  }
  const char * denied = getenv("DENIED_ENDPOINTS");
  if (!denied || !strstr(denied, line)) return 0;
  void (*set_error)(const char *, const char *, size_t) = real("rcutils_set_error_state");
  set_error("failed to create topic", __FILE__, __LINE__);
  return 1;
}

#define TOPIC_END(function, use)                                                             \
  void * function(void * node, void * type, const char * name, void * qos, void * options) { \
    __typeof__(function) * create = real(#function);                                         \
    return is_denied(use, name) ? NULL : create(node, type, name, qos, options);             \
  }
#define SERVICE_END(function, use)                                           \
  void * function(void * node, void * type, const char * name, void * qos) { \
    __typeof__(function) * create = real(#function);                         \
    return is_denied(use, name) ? NULL : create(node, type, name, qos);      \
  }

TOPIC_END(rmw_create_publisher, "publish")
TOPIC_END(rmw_create_subscription, "subscribe")
SERVICE_END(rmw_create_client, "request")
SERVICE_END(rmw_create_service, "reply")

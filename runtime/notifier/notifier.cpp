// Lets the middleware's own thread wake Node's event loop, as rclcpp's events executor is woken.
// It only counts arrivals, keeps time and carries replies out: every decision is in TypeScript.
#include <napi.h>
#include <rcl/error_handling.h>
#include <rcl/rcl.h>
#include <uv.h>

#include <memory>
#include <mutex>
#include <string>

#include "rcl_handle.h"

namespace {

rclnodejs::RclHandle * handle_of(const Napi::Value & value) {
  return rclnodejs::RclHandle::Unwrap(value.As<Napi::Object>());
}

/// A handle of Node's event loop, with the function that it calls.
template <typename Handle>
struct Caller {
  Handle handle;
  Napi::FunctionReference function;
  Napi::AsyncContext context;

  explicit Caller(const Napi::Value & callback)
      : function(Napi::Persistent(callback.As<Napi::Function>())), context(callback.Env(), "ros") {
    handle.data = this;
  }

  static void call(Handle * handle) {
    auto * caller = static_cast<Caller *>(handle->data);
    const Napi::Env env = caller->function.Env();
    const Napi::HandleScope scope(env);
    try {
      caller->function.MakeCallback(env.Global(), {}, caller->context);
    } catch (const Napi::Error & error) {
      napi_fatal_exception(env, error.Value());
    }
  }

  void close() {
    uv_close(reinterpret_cast<uv_handle_t *>(&handle),
             [](uv_handle_t * closed) { delete static_cast<Caller *>(closed->data); });
  }
};

using Notifier = Caller<uv_async_t>;
using Timer = Caller<uv_timer_t>;

uv_loop_t * loop_of(const Napi::CallbackInfo & info) {
  uv_loop_t * loop;
  napi_get_uv_event_loop(info.Env(), &loop);
  return loop;
}

struct Listener {
  Notifier * notifier;
  /// The count of arrivals, and then perhaps whether they may wait.
  uint32_t * counters;
  bool can_be_lazy;
  Napi::ObjectReference keeps_counters;
};

/// A service, for as long as it may be used.
struct Outbox {
  std::mutex mutex;
  rcl_service_t * service = nullptr;
};

/// Sends one reply from Node's thread pool.
class Reply : public Napi::AsyncWorker {
public:
  /// The arguments are the struct, the request's header and a callback.
  Reply(const Napi::CallbackInfo & info, std::shared_ptr<Outbox> outbox)
      : AsyncWorker(info[2].As<Napi::Function>()),
        outbox_(std::move(outbox)),
        response_(info[0].As<Napi::Buffer<char>>().Data()),
        keeps_response_(Napi::Persistent(info[0].As<Napi::Object>())),
        id_(static_cast<rmw_service_info_t *>(handle_of(info[1])->ptr())->request_id) {}

  void Execute() override {
    const std::lock_guard lock(outbox_->mutex);
    if (outbox_->service && rcl_send_response(outbox_->service, &id_, response_) != RCL_RET_OK) {
      SetError(rcl_get_error_string().str);
      rcl_reset_error();
    }
  }

private:
  std::shared_ptr<Outbox> outbox_;
  void * response_;
  Napi::ObjectReference keeps_response_;
  rmw_request_id_t id_;
};

/// Runs in the middleware's thread.
void on_arrival(const void * data, size_t count) {
  const auto * listener = static_cast<const Listener *>(data);
  __atomic_fetch_add(listener->counters, count, __ATOMIC_SEQ_CST);
  if (listener->can_be_lazy && __atomic_load_n(listener->counters + 1, __ATOMIC_SEQ_CST)) return;
  uv_async_send(&listener->notifier->handle);
}

/// With no listener it removes the callback, which is not running any more when this returns.
bool set_callback(const std::string & kind, void * entity, const Listener * listener) {
  const rcl_event_callback_t callback = listener ? on_arrival : nullptr;
  rcl_ret_t result;
  if (kind == "subscription") {
    result = rcl_subscription_set_on_new_message_callback(static_cast<rcl_subscription_t *>(entity),
                                                          callback, listener);
  } else if (kind == "client") {
    result = rcl_client_set_on_new_response_callback(static_cast<rcl_client_t *>(entity), callback,
                                                     listener);
  } else {
    result = rcl_service_set_on_new_request_callback(static_cast<rcl_service_t *>(entity), callback,
                                                     listener);
  }
  rcl_reset_error();
  return result == RCL_RET_OK;
}

Notifier * notifier_of(const Napi::Value & value) {
  return value.As<Napi::External<Notifier>>().Data();
}

Napi::Value open_notifier(const Napi::CallbackInfo & info) {
  auto * notifier = new Notifier(info[0]);
  uv_async_init(loop_of(info), &notifier->handle, Notifier::call);
  return Napi::External<Notifier>::New(info.Env(), notifier);
}

Napi::Value listen_to(const Napi::CallbackInfo & info) {
  const std::string kind = info[1].As<Napi::String>();
  auto * handle = handle_of(info[2]);
  auto counters = info[3].As<Napi::Uint32Array>();
  const auto listener = std::make_shared<Listener>(
      Listener{notifier_of(info[0]), counters.Data(), counters.ElementLength() > 1,
               Napi::Persistent(counters.As<Napi::Object>())});
  if (!set_callback(kind, handle->ptr(), listener.get())) return info.Env().Undefined();

  const auto outbox = std::make_shared<Outbox>();
  if (kind == "service") outbox->service = static_cast<rcl_service_t *>(handle->ptr());
  const auto reply = [outbox](const Napi::CallbackInfo & call) {
    (new Reply(call, outbox))->Queue();
  };
  const auto close = [kind, handle, listener, outbox](const Napi::CallbackInfo &) {
    const std::lock_guard lock(outbox->mutex);
    outbox->service = nullptr;
    if (handle->ptr()) set_callback(kind, handle->ptr(), nullptr);
  };
  auto watch = Napi::Object::New(info.Env());
  watch["reply"] = Napi::Function::New(info.Env(), reply);
  watch["close"] = Napi::Function::New(info.Env(), close);
  return watch;
}

void close_notifier(const Napi::CallbackInfo & info) { notifier_of(info[0])->close(); }

/// Unlike Node's own, it does not wake the process for a deadline that has been put off.
Napi::Value open_timer(const Napi::CallbackInfo & info) {
  const auto timer = std::make_shared<Timer *>(new Timer(info[0]));
  uv_timer_init(loop_of(info), &(*timer)->handle);
  auto result = Napi::Object::New(info.Env());
  result["start"] = Napi::Function::New(info.Env(), [timer](const Napi::CallbackInfo & call) {
    if (!*timer) return;
    uv_update_time((*timer)->handle.loop);
    uv_timer_start(&(*timer)->handle, Timer::call, call[0].As<Napi::Number>().Uint32Value(), 0);
  });
  result["stop"] = Napi::Function::New(info.Env(), [timer](const Napi::CallbackInfo &) {
    if (*timer) uv_timer_stop(&(*timer)->handle);
  });
  result["close"] = Napi::Function::New(info.Env(), [timer](const Napi::CallbackInfo &) {
    if (*timer) (*timer)->close();
    *timer = nullptr;
  });
  return result;
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  exports["open"] = Napi::Function::New(env, open_notifier);
  exports["listen"] = Napi::Function::New(env, listen_to);
  exports["close"] = Napi::Function::New(env, close_notifier);
  exports["timer"] = Napi::Function::New(env, open_timer);
  return exports;
}

}  // namespace

NODE_API_MODULE(notifier, initialise)

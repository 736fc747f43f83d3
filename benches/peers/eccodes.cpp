// Times ecCodes' C API on one file: `unpack` without extra attributes, and `pack` alone.
#include <eccodes.h>

#include "timing.h"

static codes_handle* unpacked(const std::string& message) {
    codes_handle* handle = codes_handle_new_from_message(nullptr, message.data(), message.size());
    if (!handle) std::exit(1);
    CODES_CHECK(codes_set_long(handle, "skipExtraKeyAttributes", 1), nullptr);
    CODES_CHECK(codes_set_long(handle, "unpack", 1), nullptr);
    return handle;
}

int main(int, char** arguments) {
    const auto messages = read_messages(arguments[1]);
    report("decode", [&] {
        return seconds_of([&] {
            for (const auto& message : messages) codes_handle_delete(unpacked(message));
        });
    });
    report("encode", [&] {
        double seconds = 0;
        for (const auto& message : messages) {
            codes_handle* handle = unpacked(message);
            seconds += seconds_of([&] { CODES_CHECK(codes_set_long(handle, "pack", 1), nullptr); });
            codes_handle_delete(handle);
        }
        return seconds;
    });
}

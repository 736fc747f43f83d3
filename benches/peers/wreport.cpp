// Times wreport on one file. It does not write compressed data, so that is not timed.
#include <wreport/bulletin.h>

#include "timing.h"

using wreport::BufrBulletin;

int main(int, char** arguments) try {
    const auto messages = read_messages(arguments[1]);
    report("decode", [&] {
        return seconds_of([&] {
            for (const auto& message : messages) BufrBulletin::decode(message);
        });
    });
    std::vector<std::unique_ptr<BufrBulletin>> bulletins;
    for (const auto& message : messages) bulletins.push_back(BufrBulletin::decode(message));
    if (bulletins.front()->compression) return 0;
    report("encode", [&] {
        return seconds_of([&] {
            for (const auto& bulletin : bulletins) bulletin->encode();
        });
    });
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}

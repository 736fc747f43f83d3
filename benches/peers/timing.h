// Reads a file's messages, and times a job as bufr-bench does.
#include <cstdio>
#include <ctime>
#include <fstream>
#include <functional>
#include <iterator>
#include <string>
#include <vector>

inline std::vector<std::string> read_messages(const char* path) {
    std::ifstream in(path, std::ios::binary);
    const std::string file(std::istreambuf_iterator<char>(in), {});
    std::vector<std::string> messages;
    for (size_t at = file.find("BUFR"); at != std::string::npos; at = file.find("BUFR", at)) {
        const auto octet = [&](size_t index) { return size_t(uint8_t(file.at(at + index))); };
        messages.push_back(file.substr(at, octet(4) << 16 | octet(5) << 8 | octet(6)));
        at += messages.back().size();
    }
    return messages;
}

// CPU time, as the other timers take.
inline double now() {
    timespec time;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

inline double seconds_of(const std::function<void()>& job) {
    const double start = now();
    job();
    return now() - start;
}

// `pass` goes over the file once, and gives the seconds that count. The fastest pass is printed.
inline void report(const char* path, const std::function<double()>& pass) {
    pass();
    double best = 1e9;
    const double start = now();
    for (int rounds = 0; rounds < 3 || now() - start < 0.4; rounds++) best = std::min(best, pass());
    std::printf("time %s %e\n", path, best);
    std::fflush(stdout);
}

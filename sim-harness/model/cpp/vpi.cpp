// Lets spwsim drive a simulator from outside. GHDL and Icarus both load this through VPI.
//
// Requests come on standard input. Replies go to standard output, after whatever the design has
// printed. `external/protocol.rs` describes both.
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>
#ifdef __linux__
#include <sched.h>
#include <sys/prctl.h>
#endif

// The part of IEEE 1364's interface that is needed. Not every package of GHDL installs its header.
extern "C" {
typedef void* vpiHandle;
struct s_vpi_time {
    int32_t type;
    uint32_t high, low;
    double real;
};
struct s_vpi_value {
    int32_t format;
    union {
        const char* str;
        double real;
    };
};
struct s_cb_data {
    int32_t reason;
    int32_t (*routine)(s_cb_data*);
    vpiHandle object;
    s_vpi_time* time;
    s_vpi_value* value;
    int32_t index;
    uintptr_t user_data;
};
enum { vpiBinStrVal = 1, vpiSimTime = 2, vpiSuppressTime = 3, vpiNoDelay = 1 };
enum { vpiTimePrecision = 12, vpiFinish = 67 };
enum { cbValueChange = 1, cbReadWriteSynch = 6, cbAfterDelay = 9 };
enum { cbStartOfSimulation = 11, cbEndOfSimulation = 12 };
vpiHandle vpi_register_cb(s_cb_data*);
vpiHandle vpi_handle_by_name(const char*, vpiHandle);
vpiHandle vpi_put_value(vpiHandle, s_vpi_value*, s_vpi_time*, int32_t);
void vpi_get_value(vpiHandle, s_vpi_value*);
void vpi_get_time(vpiHandle, s_vpi_time*);
int32_t vpi_get(int32_t, vpiHandle);
int32_t vpi_control(int32_t, ...);
}

namespace {

constexpr char MARK[] = "\xFF\x01spwsim";
// A simulator hangs when one time step lasts this many seconds.
constexpr int PATIENCE = 12;

enum Outcome : uint8_t { DONE, CHANGED_BY_STEP, CHANGED_BY_DELAY, ENDED };

struct Signal {
    vpiHandle handle;
    // As spwsim last saw it, if it is watched.
    char* value;
    bool touched;
};

struct Buffer {
    char* bytes;
    size_t length, capacity;

    void reserve(size_t wanted) {
        if (wanted <= capacity) return;
        bytes = static_cast<char*>(realloc(bytes, capacity = 2 * wanted));
        if (!bytes) abort();
    }
    void add(const void* more, size_t count) {
        reserve(length + count);
        memcpy(bytes + length, more, count);
        length += count;
    }
};

// Standard output's buffer. Its start shows whether anything was printed, even after a flush.
// It is on the heap, since Icarus unloads this module before the last flush.
char* printed;
constexpr char NOTHING[16] = {};

int requests;
Buffer request, reports, changes, signal_table, touched_list;
size_t position;
uint64_t ticks_per_picosecond = 1;
uint32_t steps_done;
bool may_stop_early, waiting_for_time, looking, ending;
// The edges of two signals that may be reported without stopping: how many more, and after when.
struct {
    uint32_t signals[2], count;
    uint64_t after;
} idle_edges;
// Callbacks cannot be taken back in every simulator. One that has an older number does nothing.
uintptr_t generation;
// Seconds since the simulator last settled, or negative while it waits for spwsim.
volatile sig_atomic_t busy_seconds;

Signal& signal_at(uint32_t index) { return reinterpret_cast<Signal*>(signal_table.bytes)[index]; }

uint64_t ticks() {
    s_vpi_time time{vpiSimTime};
    vpi_get_time(nullptr, &time);
    return uint64_t{time.high} << 32 | time.low;
}

void call_back(int32_t reason, int32_t (*routine)(s_cb_data*), uint64_t delay = 0) {
    s_vpi_time time{vpiSimTime, static_cast<uint32_t>(delay >> 32), static_cast<uint32_t>(delay)};
    s_cb_data data{reason, routine, nullptr, &time, nullptr, 0, generation};
    vpi_register_cb(&data);
}

template <typename Number>
Number take() {
    Number number;
    memcpy(&number, request.bytes + position, sizeof number);
    position += sizeof number;
    return number;
}

const char* take_text() {
    const char* const text = request.bytes + position;
    position += strlen(text) + 1;
    return text;
}

bool has_printed() { return memcmp(printed, NOTHING, sizeof NOTHING) != 0; }

// Adds the watched signals that have changed to the reply. Says whether there is any news.
bool collect_news() {
    for (size_t at = 0; at < touched_list.length; at += sizeof(uint32_t)) {
        const uint32_t index = *reinterpret_cast<uint32_t*>(touched_list.bytes + at);
        Signal& signal = signal_at(index);
        signal.touched = false;
        s_vpi_value value{vpiBinStrVal};
        vpi_get_value(signal.handle, &value);
        if (signal.value && strcmp(signal.value, value.str) == 0) continue;
        signal.value = signal.value ? strcpy(signal.value, value.str) : strdup(value.str);
        changes.add(&index, sizeof index);
        changes.add(value.str, strlen(value.str) + 1);
    }
    touched_list.length = 0;
    return changes.length > 0 || has_printed();
}

uint64_t picoseconds() { return (ticks() + ticks_per_picosecond - 1) / ticks_per_picosecond; }

void report(Outcome outcome) {
    const uint64_t time = picoseconds();
    const uint32_t length = changes.length;
    reports.add(&time, sizeof time);
    reports.add(&steps_done, sizeof steps_done);
    reports.add(&outcome, sizeof outcome);
    reports.add(&length, sizeof length);
    reports.add(changes.bytes, changes.length);
    changes.length = steps_done = 0;
}

void reply(Outcome outcome) {
    report(outcome);
    const uint32_t length = reports.length;
    fwrite(MARK, 1, sizeof MARK - 1, stdout);
    fwrite(&length, 1, sizeof length, stdout);
    fwrite(reports.bytes, 1, reports.length, stdout);
    fflush(stdout);
    memcpy(printed, NOTHING, sizeof NOTHING);
    reports.length = 0;
}

// Whether the only news is one of the idle edges. If so, it is reported in the next reply.
bool passes_idle_edge(Outcome outcome) {
    uint32_t index;
    if (idle_edges.count == 0 || changes.length != sizeof index + 2 || has_printed()) return false;
    memcpy(&index, changes.bytes, sizeof index);
    const char level = changes.bytes[sizeof index];
    const uint64_t time = picoseconds();
    if (index != idle_edges.signals[0] && index != idle_edges.signals[1]) return false;
    if ((level != '0' && level != '1') || time <= idle_edges.after) return false;
    --idle_edges.count;
    idle_edges.after = time;
    report(outcome);
    return true;
}

void read_request() {
    busy_seconds = -1;
    request.length = position = 0;
    size_t wanted = sizeof(uint32_t);
    while (request.length < wanted) {
        request.reserve(wanted + 4096);
        const ssize_t count =
            read(requests, request.bytes + request.length, request.capacity - request.length);
        if (count <= 0) _exit(1);
        request.length += count;
        if (position == 0 && request.length >= wanted) wanted += take<uint32_t>();
    }
    busy_seconds = idle_edges.count = may_stop_early = 0;
}

void answer(Outcome outcome) {
    reply(outcome);
    read_request();
}

void obey();

int32_t on_settled(s_cb_data* data) {
    if (data->user_data != generation) return 0;
    busy_seconds = 0;
    const bool time_has_passed = waiting_for_time;
    waiting_for_time = false;
    if (time_has_passed && may_stop_early && collect_news()) answer(CHANGED_BY_DELAY);
    obey();
    return 0;
}

// Delayed logic has touched a watched signal, and has now settled.
int32_t on_look(s_cb_data* data) {
    if (data->user_data != generation) return 0;
    looking = false;
    if (!collect_news() || passes_idle_edge(CHANGED_BY_DELAY)) return 0;
    waiting_for_time = false;
    answer(CHANGED_BY_DELAY);
    obey();
    return 0;
}

void touch(uint32_t index) {
    if (signal_at(index).touched) return;
    signal_at(index).touched = true;
    touched_list.add(&index, sizeof index);
}

int32_t on_change(s_cb_data* data) {
    touch(data->user_data);
    if (waiting_for_time && may_stop_early && !looking) {
        looking = true;
        call_back(cbReadWriteSynch, on_look);
    }
    return 0;
}

void watch(uint32_t index) {
    s_vpi_time time{vpiSuppressTime};
    s_cb_data data{cbValueChange, on_change, signal_at(index).handle, &time, nullptr, 0, index};
    vpi_register_cb(&data);
    touch(index);
}

int32_t on_finish(s_cb_data*) { return vpi_control(vpiFinish, 0); }

// Follows requests until the simulator has to run.
void obey() {
    ++generation;
    looking = false;
    for (;;) {
        if (position == request.length) {
            collect_news();
            answer(DONE);
            continue;
        }
        switch (take<char>()) {
        case 'N': {
            const char* const name = take_text();
            const Signal signal{vpi_handle_by_name(name, nullptr)};
            if (!signal.handle) {
                printf("the simulator cannot find the signal %s\n", name);
                exit(1);
            }
            signal_table.add(&signal, sizeof signal);
            break;
        }
        case 'W': watch(take<uint32_t>()); break;
        case 'P': {
            const vpiHandle handle = signal_at(take<uint32_t>()).handle;
            s_vpi_value value{vpiBinStrVal, {take_text()}};
            vpi_put_value(handle, &value, nullptr, vpiNoDelay);
            break;
        }
        case 'T': {
            const uint64_t until = take<uint64_t>() * ticks_per_picosecond, now = ticks();
            if (until <= now) break;
            waiting_for_time = true;
            return call_back(cbReadWriteSynch, on_settled, until - now);
        }
        case 'D': return call_back(cbReadWriteSynch, on_settled);
        case 'S':
            ++steps_done;
            if (!collect_news()) break;
            if (position == request.length || !passes_idle_edge(CHANGED_BY_STEP)) {
                answer(CHANGED_BY_STEP);
            }
            break;
        case 'I':
            idle_edges = {{take<uint32_t>(), take<uint32_t>()}, take<uint32_t>(), take<uint64_t>()};
            break;
        case 'E': may_stop_early = true; break;
#ifdef __linux__
        case 'C': {
            cpu_set_t processors = {};
            const uint32_t processor = take<uint32_t>();
            CPU_SET(processor, &processors);
            sched_setaffinity(0, sizeof processors, &processors);
            break;
        }
#endif
        default:
            // GHDL heeds a finish only in this kind of callback.
            ending = true;
            return call_back(cbAfterDelay, on_finish, 1);
        }
    }
}

int32_t on_first_settled(s_cb_data*) {
    read_request();
    obey();
    return 0;
}

int32_t on_time_zero(s_cb_data*) {
    call_back(cbReadWriteSynch, on_first_settled);
    return 0;
}

void on_second(int) {
    if (busy_seconds < 0 || (busy_seconds = busy_seconds + 1) < PATIENCE) return;
    _exit(SPWSIM_HUNG);
}

int32_t on_start(s_cb_data*) {
    for (int32_t power = vpi_get(vpiTimePrecision, nullptr); power < -12; ++power) {
        ticks_per_picosecond *= 10;
    }
    struct sigaction action = {};
    action.sa_handler = on_second;
    action.sa_flags = SA_RESTART;
    sigaction(SIGALRM, &action, nullptr);
    const itimerval every_second{{1, 0}, {1, 0}};
    setitimer(ITIMER_REAL, &every_second, nullptr);
    call_back(cbAfterDelay, on_time_zero);
    return 0;
}

int32_t on_end(s_cb_data*) {
    signal(SIGALRM, SIG_IGN);
    if (!ending) reply(ENDED);
    return 0;
}

void start() {
#ifdef __linux__
    // Some builds of GHDL run the design in a process of its own, which spwsim cannot reach.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    // A design that reads its standard input must not get the requests.
    requests = fcntl(0, F_DUPFD_CLOEXEC, 3);
    dup2(open("/dev/null", O_RDONLY), 0);
    fflush(stdout);
    printed = static_cast<char*>(calloc(BUFSIZ, 1));
    setvbuf(stdout, printed, _IOFBF, BUFSIZ);
    call_back(cbStartOfSimulation, on_start);
    call_back(cbEndOfSimulation, on_end);
}

}  // namespace

extern "C" {
__attribute__((visibility("default"))) void (*vlog_startup_routines[])() = {start, nullptr};
}

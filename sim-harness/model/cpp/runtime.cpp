// Verilator's runtime, and the hooks that keep a design from printing or ending the process.
#include "instance.h"

#include <cstdio>

// Notes each file that the design opens.
FILE* spwsim_fopen(const char* name, const char* mode, const char* caller);
namespace std {
using ::spwsim_fopen;
}

#define fopen(name, mode) spwsim_fopen(name, mode, __func__)
#include "verilated.cpp"
#undef fopen
#include "verilated_threads.cpp"

namespace spwsim {
namespace {

// Bounds the memory that a design can take by printing.
constexpr size_t OUTPUT_LIMIT = 64 * 1024;

thread_local spwsim_instance* current = nullptr;

// Unwinds out of the generated code, which expects `vl_fatal` never to return.
struct Stop {
    std::string reason;
};

[[noreturn]] void stop(const char* file, int line, const std::string& what) {
    if (!file || !file[0]) throw Stop{what};
    throw Stop{std::string{file} + ":" + std::to_string(line) + ": " + what};
}

// SplitMix64. Verilator's generator is reseeded whenever any thread creates a model, so its
// numbers would depend on what else is running.
uint64_t next(uint64_t& state) {
    uint64_t value = state += 0x9E3779B97F4A7C15;
    value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
    value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
    return value ^ (value >> 31);
}

template <typename Action>
bool guarded(spwsim_instance* instance, Action action) {
    current = instance;
    Verilated::threadContextp(&instance->context);
    try {
        action();
        return true;
    } catch (...) {
        return stopped(instance);
    }
}

// A copy of a memory image that ends in a line break and has no byte order mark. Verilator 5.006
// silently drops a last word that nothing follows.
FILE* tidied_image(FILE* original) {
    FILE* const copy = std::tmpfile();
    if (!copy) return original;
    char start[3];
    if (std::fread(start, 1, 3, original) != 3 || std::memcmp(start, "\xEF\xBB\xBF", 3) != 0) {
        std::rewind(original);
    }
    char block[4096];
    while (const size_t length = std::fread(block, 1, sizeof block, original)) {
        std::fwrite(block, 1, length, copy);
    }
    std::fputc('\n', copy);
    std::fclose(original);
    std::rewind(copy);
    return copy;
}

}  // namespace

spwsim_instance* launch(spwsim_instance* instance) {
    if (guarded(instance, [=] { instance->construct(); })) return instance;
    destroy(instance);
    return nullptr;
}

void destroy(spwsim_instance* instance) {
    close_waves(instance);
    delete instance;
    current = nullptr;
    // Other instances on this thread reach Verilator's runtime through this pointer.
    static VerilatedContext* const spare = new VerilatedContext;
    Verilated::threadContextp(spare);
}

bool eval_fully(spwsim_instance* instance) {
    if (!instance->stop_reason.empty()) return false;
    return instance->running = guarded(instance, [=] { instance->eval_fully(); });
}

bool finish(spwsim_instance* instance) {
    if (!instance->stop_reason.empty()) return false;
    return guarded(instance, [=] { instance->finish(); });
}

bool stopped(spwsim_instance* instance) {
    instance->running = false;
    try {
        throw;
    } catch (const Stop& stop) {
        instance->stop_reason = stop.reason;
    } catch (const std::exception& error) {
        instance->stop_reason = std::string{"the model failed: "} + error.what();
    } catch (...) {
        instance->stop_reason = "the model failed";
    }
    return false;
}

void endless_loop() { stop(nullptr, 0, "a loop in the design does not end"); }

uint64_t* time(spwsim_instance* instance) { return &instance->time; }

void set_assertions(spwsim_instance* instance, bool on) { instance->context.assertOn(on); }

const char* text(spwsim_instance* instance, spwsim_text which) {
    if (which == SPWSIM_STOP_REASON) return instance->stop_reason.c_str();
    if (which == SPWSIM_FILES_OPENED) return instance->files_read.c_str();
    if (which == SPWSIM_COVERAGE_POINTS) return instance->coverage_points.c_str();
    instance->taken_output.swap(instance->output);
    instance->output.clear();
    return instance->taken_output.c_str();
}

bool open_waves(spwsim_instance* instance, const char* path) {
    bool opened = false;
    guarded(instance, [&] { opened = instance->open_waves(path); });
    return opened;
}

void dump_waves(spwsim_instance* instance, uint64_t picoseconds) {
    guarded(instance, [=] { instance->dump_waves(picoseconds); });
}

void close_waves(spwsim_instance* instance) {
    guarded(instance, [=] { instance->close_waves(); });
}

void take_coverage(spwsim_instance* instance, uint64_t* totals, uint64_t count) {
    const std::vector<uint32_t*>& counters = instance->counters;
    for (size_t i = 0; i < count && i < counters.size(); ++i) totals[i] += *counters[i];
    // Points can share a counter, so none is cleared until all are read.
    for (uint32_t* counter : counters) *counter = 0;
}

uint64_t now() { return current->time; }

uint64_t random() { return next(current->random_state); }

// The salt comes from the variable's name, so that a register starts at the same value with and
// without waves. The elements of an array share a salt and follow one another.
uint64_t initial_value(uint64_t salt, int bits) {
    spwsim_instance& instance = *current;
    if (instance.start == SPWSIM_ZEROED) return 0;
    if (salt != instance.initial_salt) {
        instance.initial_salt = salt;
        instance.initial_state = instance.seed ^ salt;
    }
    return next(instance.initial_state) >> (64 - bits);
}

void initial_words(uint64_t salt, int bits, uint32_t* words) {
    for (; bits > 0; bits -= 32) *words++ = initial_value(salt, bits < 32 ? bits : 32);
}

bool add_counter(uint32_t* counter) {
    current->counters.push_back(counter);
    return current->start == SPWSIM_DESCRIBED;
}

void describe(const char* field) { (current->coverage_points += field) += '\x1F'; }
void describe(const std::string& field) { describe(field.c_str()); }
void describe(int field) { describe(std::to_string(field)); }
void end_description() { current->coverage_points += '\n'; }

}  // namespace spwsim

spwsim_instance::spwsim_instance(uint64_t given_seed, spwsim_start start)
    : current{&spwsim::current}, start{start} {
    seed = spwsim::next(given_seed);
    random_state = spwsim::next(given_seed);
    // Otherwise each instance starts a thread for every processor.
    context.threads(1);
    context.randReset(start == SPWSIM_ZEROED ? 0 : 2);
    // `$test$plusargs` is fatal if there are no arguments at all.
    const bool prints = start == SPWSIM_PRINTING || start == SPWSIM_ZEROED;
    const char* argument = prints ? "+spwsim_guard" : "";
    context.commandArgs(1, &argument);
    // Zero would ask for a seed from the system.
    context.randSeed(static_cast<int>(seed >> 33) | 1);
}

spwsim_instance::~spwsim_instance() = default;

FILE* spwsim_fopen(const char* name, const char* mode, const char* caller) {
    FILE* const file = std::fopen(name, mode);
    spwsim_instance* const instance = spwsim::current;
    if (!file || !instance) return file;
    const std::string line = std::string{name} + '\n';
    const auto lists = [&](const std::string& files) {
        return ('\n' + files).find('\n' + line) != std::string::npos;
    };
    if (!lists(instance->files_read) && !lists(instance->files_written)) {
        (mode[0] == 'r' ? instance->files_read : instance->files_written) += line;
    }
    return std::strcmp(caller, "VlReadMem") == 0 ? spwsim::tidied_image(file) : file;
}

int spwsim_print(const char* format, ...) {
    spwsim_instance* const instance = spwsim::current;
    if (!instance) return 0;
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    instance->last_print = text;
    if (instance->output.size() < spwsim::OUTPUT_LIMIT) {
        instance->output += text;
        if (instance->output.size() >= spwsim::OUTPUT_LIMIT) {
            instance->output += "\n(further output was dropped)\n";
        }
    }
    return length;
}

void vl_finish(const char* file, int line, const char*) {
    spwsim::stop(file, line, "the design called $finish");
}

void vl_stop(const char* file, int line, const char*) {
    // $error, $fatal and failed assertions print their message, then stop.
    std::string message = spwsim::current->last_print;
    const size_t start = message.find("Assertion failed");
    if (start == std::string::npos) spwsim::stop(file, line, "the design called $stop");
    message.erase(message.find_last_not_of('\n') + 1);
    spwsim::stop(file, line, message.substr(start));
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
    if (std::strstr(message, "converge")) {
        spwsim::stop(nullptr, 0, "the design does not settle: it has a combinational or clock loop");
    }
    spwsim::stop(file, line, message);
}

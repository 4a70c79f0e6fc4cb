// The owner of one model instance, as Rust sees it through cxx.
#pragma once

#include <memory>

#include "rust/cxx.h"
#include "spwsim_model.h"

namespace spwsim {

class Simulation {
public:
    Simulation(const spwsim_model& model, spwsim_instance* instance)
        : model_{model}, instance_{instance} {}
    Simulation(const Simulation&) = delete;
    Simulation& operator=(const Simulation&) = delete;
    ~Simulation() { model_.destroy(instance_); }

    spwsim_instance* instance() const { return instance_; }
    uint8_t* port(uint32_t index) const {
        return static_cast<uint8_t*>(model_.port(instance_, index));
    }
    uint64_t* time() const { return model_.time(instance_); }
    uint64_t* levels() const { return model_.levels(instance_); }
    void set_assertions(bool on) const { model_.set_assertions(instance_, on); }
    bool finish() const { return model_.finish(instance_); }
    rust::String files_opened() const { return text(SPWSIM_FILES_OPENED); }
    rust::String take_output() const { return text(SPWSIM_OUTPUT); }
    rust::String stop_reason() const { return text(SPWSIM_STOP_REASON); }
    rust::String coverage_points() const { return text(SPWSIM_COVERAGE_POINTS); }
    bool open_waves(const std::string& path) const {
        return model_.open_waves(instance_, path.c_str());
    }
    void dump_waves(uint64_t picoseconds) const { model_.dump_waves(instance_, picoseconds); }
    void close_waves() const { model_.close_waves(instance_); }
    void take_coverage(rust::Slice<uint64_t> totals) const {
        model_.take_coverage(instance_, totals.data(), totals.size());
    }

private:
    rust::String text(spwsim_text which) const {
        return rust::String::lossy(model_.text(instance_, which));
    }

    const spwsim_model& model_;
    spwsim_instance* const instance_;
};

inline std::unique_ptr<Simulation> simulate(const spwsim_model& model, uint64_t seed,
                                            uint32_t start) {
    spwsim_instance* const instance = model.create(seed, static_cast<spwsim_start>(start));
    return instance ? std::make_unique<Simulation>(model, instance) : nullptr;
}

// Weak, because only a program whose build script linked models in defines it.
extern "C" __attribute__((weak)) const spwsim_linked spwsim_linked_models[];

// The list ends with a null record.
inline const spwsim_linked* linked_models() { return spwsim_linked_models; }

}  // namespace spwsim

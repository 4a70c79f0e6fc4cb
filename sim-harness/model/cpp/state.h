// What a model for upsets has beyond the others. It is written into that model's own source.
// `runtime/state.rs` declares the same two structures.
struct spwsim_region {
    void* address;
    size_t size;
    // The number of the register or memory that it is, or -1.
    long cell;
    // For a memory: how many words it has, and a flag for each that any access sets.
    size_t words;
    uint8_t* touched;
};

struct spwsim_state {
    // Whether the regions are all the state that there is.
    bool is_whole;
    size_t region_count;
    void (*regions)(spwsim_instance*, spwsim_region*);
    size_t step_size;
    // Stores every port, as an evaluation has left it.
    void (*record)(spwsim_instance*, uint8_t* step, bool all);
    // Makes stored evaluations again. False as soon as an output differs.
    bool (*play)(spwsim_instance*, const uint8_t* steps, size_t count);
};

// Stands for the array of a memory.
template <typename Word, size_t Count>
struct spwsim_memory {
    Word words[Count];
    uint8_t touched[Count];
    Word& operator[](size_t index) {
        touched[index] = 1;
        return words[index];
    }
};

template <typename Value>
spwsim_region spwsim_region_of(Value& value, long cell) {
    return {&value, sizeof value, cell, 0, nullptr};
}

template <typename Word, size_t Count>
spwsim_region spwsim_region_of(spwsim_memory<Word, Count>& memory, long cell) {
    return {memory.words, sizeof memory.words, cell, Count, memory.touched};
}

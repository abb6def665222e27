// Takes the place of VlTriggerVec where that is an array of bool, as in Verilator 5.006. GCC writes
// such an array by the byte and copies it by the word, which stalls the processor and hides which
// triggers are constant. Here each flag is a variable of its own.

template <std::size_t AT> struct Flag {
    alignas(8) bool is_set = false;
};

template <typename Indices> struct FlagsAt;

template <std::size_t... AT> struct FlagsAt<std::index_sequence<AT...>> : Flag<AT>... {
    using Array = VlTriggerVec<sizeof...(AT)>;

    FlagsAt() = default;
    FlagsAt(Array array) { ((Flag<AT>::is_set = array.at(AT)), ...); }
    FlagsAt(const FlagsAt& other) { set(other); }

    FlagsAt& operator=(const FlagsAt& other) {
        ((Flag<AT>::is_set = other.Flag<AT>::is_set), ...);
        return *this;
    }

    operator Array() const {
        Array array;
        ((array.at(AT) = Flag<AT>::is_set), ...);
        return array;
    }

    bool& at(std::size_t index) {
        bool* found = nullptr;
        ((found = index == AT ? &(Flag<AT>::is_set) : found), ...);
        return *found;
    }

    bool any() const { return (false | ... | Flag<AT>::is_set); }
    void clear() { ((Flag<AT>::is_set = false), ...); }
    void set(const FlagsAt& other) { ((Flag<AT>::is_set |= other.Flag<AT>::is_set), ...); }

    void andNot(const FlagsAt& these, const FlagsAt& without) {
        ((Flag<AT>::is_set = these.Flag<AT>::is_set && !without.Flag<AT>::is_set), ...);
    }
};

template <std::size_t COUNT> using Flags = FlagsAt<std::make_index_sequence<COUNT>>;
template <std::size_t COUNT> Flags<COUNT> flags_of(VlTriggerVec<COUNT>);
template <typename Array> using Copy = decltype(flags_of(Array{}));

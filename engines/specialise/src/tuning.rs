//! The numbers that trade the time spent on specialising against the speed of its result.
//! None of them can change what a program does.

// When to specialise.

/// How often the generated code evaluates a term before it is specialised.
pub const THRESHOLD: u8 = 16;
/// A recursion on values is applied this power of the threshold times first: each is quick, and its unit is large.
pub const RECURSION_POWER: u32 = 3;
/// The threshold goes up by one for each so many units, for a program that keeps making new code.
pub const UNITS_PER_DEGREE: usize = 512;
/// Up to this many units, a known callee is specialised when it is first called.
pub const EAGER_UNITS: usize = 128;
/// Beyond this many units, a program is making new code faster than it can pay off.
pub const MOST_UNITS: usize = 20_000;
/// A term is specialised on a context in which no more entries than this differ from time to time; and again,
/// up to this often, when more turn out to.
pub const MOST_VARYING_ENTRIES: usize = 24;
pub const MOST_WIDENINGS: u8 = 4;
/// A larger context has to be the very same, since comparing it at each entry would cost more than the unit saves.
pub const MOST_COMPARED_ENTRIES: usize = 400;
/// The most strings that one call is specialised on.
pub const MOST_STRINGS: usize = 64;
/// After this many wrong predictions of one kind, no more of it are made: each one retires units.
pub const MOST_WRONG_PREDICTIONS: usize = 8;
/// How many predicted entries are looked at again, for having changed before any guard has noticed.
pub const MOST_SAMPLED_ENTRIES: usize = 8;

// When to unfold a unit again, for what it has been seen to do.

/// Unfolding any unit takes about as long as interpreting this many operations; and each that has run, so many more.
pub const LEAST_RIPENING: u64 = 20_000;
pub const RIPENING_PER_OPERATION: u64 = 500;
/// Under stress, a unit is unfolded again after this many operations.
pub const EAGER_RIPENING: u64 = 8;
/// A unit is believed about what does not happen once its operations have run this often, on average.
pub const MATURE_RUNS: u64 = 100;
/// Leaving rules out pays if it does away with a join for each so many operations that have run.
pub const OPERATIONS_PER_JOIN: u64 = 50;
/// Going on in the generated code after an exit takes about as long as unfolding with this much fuel.
pub const FUEL_PER_EXIT: usize = 200;
pub const LEAST_EXITS: usize = 8;
/// How many units for one key are watched until they are ripe. One with few operations that is retired sooner is not counted.
pub const MOST_RIPENINGS: u8 = 2;
pub const MOST_REWATCHED_OPERATIONS: usize = 150;
/// How many units for one key are watched for ways to improve; leave rules out; and take callees in.
pub const RIPENING_GENERATIONS: u8 = 4;
pub const PRUNED_GENERATIONS: u8 = 5;
pub const INLINING_GENERATIONS: u8 = 7;

// How much goes into one unit.

/// How many funcons and arguments one unit unfolds. What is left goes into units of its own.
pub const FUEL: usize = 40_000;
/// The same for finding out that a handler's fallback only signals.
pub const PROOF_FUEL: usize = 60;
/// What following one inclusion of a recursive type costs, so that it is not followed for ever.
pub const INCLUSION_FUEL: usize = 20;
/// Deeper frames go into a unit of their own, since every exit describes all its frames.
pub const MOST_FRAMES: usize = 100;
/// Deeper terms in a premise, and longer chains of rewrites there, are stepped by the generated code.
pub const MOST_PREMISE_DEPTH: usize = 150;
/// A funcon with more arguments is left to the generated code.
pub const MOST_ARGUMENTS: usize = 200;
/// Rules can double a term at each step; past this size the generated code takes over.
pub const MOST_SIZE: usize = 5000;
/// Known closures are unfolded this many deep, and only while a unit has used no more than this fuel.
pub const MOST_INLINED_CLOSURES: usize = 2;
pub const INLINING_FUEL: usize = 8000;
/// A closure with no more funcons than this, outside the closures that it makes, is tiny.
pub const MOST_TINY_SIZE: usize = 24;
/// The same limits for a callee that has been seen, in operations that it has run.
pub const MOST_INLINED_OPERATIONS: usize = 250;
pub const MOST_TINY_OPERATIONS: usize = 40;
/// A term that is larger than this around an unknown computation is not worth specialising on.
pub const MOST_KEY_SIZE: usize = 120;
/// The most callees that are unfolded at one site.
pub const MOST_INLINED_CALLEES: usize = 4;

// How many paths are kept apart. Each saves a test later, and repeats the code up to there.

/// The most paths through the arguments of a funcon in a condition.
pub const MOST_PATHS: usize = 4;
/// The most paths that are kept apart because their results are different constants.
pub const MOST_APART: usize = 4;
/// With more paths than this waiting for the next rule, those from one case are joined.
pub const MOST_CASES: usize = 6;

// How much is known of values.

/// A larger value is built, so that the terms which hold it stay small.
pub const MOST_UNBUILT_SIZE: usize = 300;
/// Up to this many known results of a funcon, or terms of a sequence, get a symbol each.
pub const MOST_RESULTS: usize = 16;
pub const MOST_ITEMS: usize = 32;
/// Known values with more fields than this count as the same only if they are one allocation.
pub const MOST_COMPARED_FIELDS: usize = 64;
/// More layers of a map than this are built into one, apart from the top ones, where lookups mostly end.
pub const MOST_LAYERS: usize = 6;
pub const KEPT_LAYERS: usize = 2;
/// An unknown key is compared with this many known ones, at most.
pub const MOST_COMPARED_KEYS: usize = 24;
/// Facts about no register in particular, and constants to share, are looked for this far back.
pub const MOST_RECALLED: usize = 300;
pub const MOST_RECALLED_CONSTANTS: usize = 32;

/// A unit is unfolded again when a loop turns out to change a local entry. The last time, none is kept local there.
pub const MOST_UNFOLDINGS: usize = 4;
/// Targets up to this size, with nothing of the program in them, are unfolded for each path by itself.
pub const MOST_REPEATED_SIZE: usize = 8;

// Recursions.

/// A loop over this many known values is unrolled.
pub const MOST_UNROLLED: usize = 8;
/// How often an unrolled loop may occur inside itself without having got shorter.
pub const MOST_NESTED_UNROLLINGS: usize = 4;
/// How often a funcon may occur inside itself, with whatever computations, without having got smaller.
pub const MOST_GROWING: usize = 4;
/// A recursion over a chain is unfolded for each length up to this.
pub const MOST_LINKS: usize = 4;
/// The longest string that a value is guessed to equal.
pub const LONGEST_GUESS: usize = 32;
/// A known value is measured up to this size.
pub const MOST_MEASURED: usize = 200;
/// Known structure outweighs the registers that taking it apart may bring in.
pub const STRUCTURE_WEIGHT: usize = 16;
/// A recursion that leads to more units than this is not looked into for being a function.
pub const MOST_FUNCTION_UNITS: usize = 16;
/// The sizes of a memo. A result can hold its argument, which then always seems to be in use: hence the bound.
pub const LEAST_MEMO_ENTRIES: usize = 1 << 10;
pub const MOST_MEMO_ENTRIES: usize = 1 << 18;

// The shapes of callees.

/// The most fields of an argument that are passed one by one.
pub const MOST_SPREAD_FIELDS: usize = 8;
/// A value inside a computation keeps its structure up to this size. Without a bound, a closure that
/// captures a closure would have a new shape at each level of a recursion.
pub const MOST_KEPT_SIZE: usize = 24;
/// The largest computation that is given a template after it has been built, and the most templates for that.
pub const MOST_SHAPED_SIZE: usize = 80;
pub const MOST_TEMPLATES: usize = 4000;
/// A map in such computations is part of the shape once it has been among the last few this often.
pub const RECENT_MAPS: usize = 4;
pub const SIGHTINGS_OF_A_FIXED_MAP: u8 = 8;

// Running.

/// How many registers a stack grows by beyond what a call needs.
pub const SPARE_REGISTERS: usize = 64;
/// Stacks with more registers than this are freed after use.
pub const MOST_KEPT_REGISTERS: usize = 256;
/// Under stress, up to this many guards pass between two that are left. The gap then widens by one each time,
/// since going on after an exit takes time in proportion to the depth.
pub const FIRST_STRESS_GAP: u64 = 24;

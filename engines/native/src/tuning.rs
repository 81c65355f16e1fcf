//! The numbers that trade the time spent on compiling against the speed of its result.
//! None of them can change what a program does.

/// Compiling any unit takes about as long as interpreting this many operations.
pub const LEAST_WORK: u64 = 30_000;
/// What each operation that has run adds to that. A unit that has got this far mostly goes on for much longer,
/// so it is less than the true cost.
pub const WORK_PER_OPERATION: u64 = 1500;
/// Under stress, a unit is compiled after this many operations, and again after twice as many.
pub const EAGER_WORK: u64 = 12;
/// Handing calls back to the interpreter takes about as long as this many operations.
pub const WORK_OF_LEAVING: u64 = 200;
/// Code that comes to an exit before so many calls and rounds has not repaid entering it. After that has happened
/// so often with no longer run, the interpreter keeps the unit.
pub const LEAST_USEFUL_WORK: u64 = 3;
pub const MOST_VAIN_RUNS: u32 = 2000;
/// An operation that has stopped the code this often gets a call of the runtime for its unusual cases.
pub const MISSES_FOR_A_CALL: u32 = 2;

/// A unit with more registers is not compiled.
pub const MOST_REGISTERS: usize = 1024;
/// The bytes for the registers of calls. Deeper calls are handed back, to the interpreter's stack on the heap.
pub const FRAME_BYTES: usize = 256 << 10;
/// What is left of the thread's stack for the runtime.
pub const SPARE_STACK: usize = 160 << 10;

/// How many calls and rounds of loops are made between two looks at the limits.
pub const FUEL: i64 = 2048;
/// How many values are held before those that are out of use are dropped. They should stay in the caches.
pub const LEAST_HELD: i64 = 768;
/// A long value counts as more, up to this many.
pub const MOST_WEIGHT: i64 = LEAST_HELD / 2;

/// How many blocks of 64 atoms have their place in a store remembered, at first and at most.
pub const LEAST_CACHED_BLOCKS: usize = 1 << 10;
pub const MOST_CACHED_BLOCKS: usize = 1 << 22;
/// The most callees of one site that are told apart in line.
pub const MOST_INLINE_TARGETS: usize = 4;
/// Under a profiler, the least operations between two looks at its timer.
pub const OPERATIONS_PER_SAMPLE: usize = 6;

//! Makes machine code of Cranelift IR, and keeps it with all that it refers to.

use crate::lower::{self, Job};
use crate::running::{Context, Point};
use crate::{Options, tuning};
use cbs_specialise::ir::{Label, Unit};
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use funcons_runtime::Machine;
use memmap2::{Mmap, MmapMut};
use std::any::Any;
use std::cell::Cell;
use std::rc::Rc;

/// The code of one unit.
pub struct Compiled {
    pub code: Mmap,
    pub unit: Rc<Unit>,
    /// The positions at which it can be entered.
    pub entries: Vec<Label>,
    pub points: Vec<Rc<Point>>,
    /// The units that it calls in line.
    pub callees: Vec<Rc<Unit>>,
    /// Whatever else the code has the address of.
    pub _kept: Vec<Rc<dyn Any>>,
    /// How often it has met something that it could be compiled for.
    pub misses: Rc<Cell<u64>>,
    /// How often it has come to an exit at once, since it last ran for long.
    vain_runs: Cell<u32>,
    /// How often the unit has been compiled.
    pub generation: u32,
    /// By position: whether its unusual cases call the runtime.
    pub calls_runtime: Vec<bool>,
}

impl Compiled {
    pub fn address(&self) -> usize {
        self.code.as_ptr().expose_provenance()
    }

    pub fn len(&self) -> usize {
        self.code.len()
    }

    pub fn note_run(&self, was_long: bool, has_exited: bool) {
        self.vain_runs.update(|runs| if was_long { 0 } else { runs + u32::from(has_exited) });
    }

    /// A unit that always comes to an exit at once is faster in the interpreter.
    pub fn is_worth_entering(&self) -> bool {
        self.vain_runs.get() < tuning::MOST_VAIN_RUNS
    }

    pub fn has_entry(&self, position: Label) -> bool {
        self.entries.contains(&position)
    }
}

/// The code by which Rust calls that of units.
pub struct Entrance(pub Mmap);

pub struct Compiler {
    isa: OwnedTargetIsa,
    pub entrance: Entrance,
    keeper: Mmap,
    /// Kept for its buffers.
    workspace: cranelift_codegen::Context,
}

impl Compiler {
    /// None if the processor is not supported, or the system refuses executable memory.
    pub fn new() -> Option<Compiler> {
        let mut flags = settings::builder();
        let verifies = if cfg!(debug_assertions) { "true" } else { "false" };
        // Tail calls need frame pointers. Lowering has done what the optimiser would, in less time.
        let chosen = [
            ("opt_level", "none"),
            ("enable_verifier", verifies),
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
        ];
        chosen.into_iter().try_for_each(|(name, value)| flags.set(name, value)).ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let mut workspace = cranelift_codegen::Context::new();
        let entrance = Entrance(executable(&isa, &mut workspace, lower::entrance(isa.default_call_conv()))?);
        let keeper = executable(&isa, &mut workspace, lower::keeper(isa.default_call_conv()))?;
        Some(Compiler { isa, entrance, keeper, workspace })
    }

    pub fn keeper(&self) -> usize {
        self.keeper.as_ptr().expose_provenance()
    }

    pub fn compile(
        &mut self,
        job: Job,
        machine: &mut Machine,
        context: &mut Context,
        options: &Options,
    ) -> Option<Compiled> {
        let (unit, generation) = (job.unit.clone(), job.earlier.map_or(0, |it| it.generation) + 1);
        (unit.size <= tuning::MOST_REGISTERS).then_some(())?;
        let lowered = lower::lower(job, machine, context, self.isa.default_call_conv());
        if let Some(dump) = &options.dump {
            dump(&format!("; {}\n{}", unit.id, lowered.function.display()));
        }
        let code = executable(&self.isa, &mut self.workspace, lowered.function)?;
        if let Some(announce) = &options.announce {
            announce(code.as_ptr().addr(), code.len(), &unit.id.to_string());
        }
        let lower::Lowered { entries, points, callees, kept, misses, calls_runtime, .. } = lowered;
        Some(Compiled {
            code,
            unit,
            entries,
            points,
            callees,
            _kept: kept,
            misses,
            vain_runs: Cell::new(0),
            generation,
            calls_runtime,
        })
    }
}

/// The pages are written and only then made executable, so none is ever both.
fn executable(
    isa: &OwnedTargetIsa,
    workspace: &mut cranelift_codegen::Context,
    function: Function,
) -> Option<Mmap> {
    workspace.clear();
    workspace.func = function;
    let compiled = workspace.compile(&**isa, &mut ControlPlane::default());
    debug_assert!(compiled.is_ok(), "{:?}", compiled.as_ref().err());
    // A relocation would be a call of a library function, for an instruction that this processor lacks.
    let bytes = compiled.ok().filter(|it| it.buffer.relocs().is_empty())?.code_buffer();
    let mut pages = MmapMut::map_anon(bytes.len()).ok()?;
    pages.copy_from_slice(bytes);
    pages.make_exec().ok()
}

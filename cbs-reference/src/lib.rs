//! The reference engine: applies the rules of the IR literally.
//!
//! As the interpreter of a [`Library`](funcons_runtime::Library) it runs the funcons that have no
//! generated code. After `Library::interpret_only` it runs them all, one small step at a time.

mod attempt;
mod matching;

use attempt::Attempt;
use funcons_runtime::ir::{Id, Rule};
use funcons_runtime::{Interpreter, Machine, Premises, Term};

pub const INTERPRETER: Interpreter = Interpreter { rewrite, step, enter };

fn rewrite(machine: &mut Machine, head: Id, arguments: &Term) -> Option<Term> {
    let rules = &machine.library().declaration(head).rewrites;
    let (rule, target) = first_applicable(machine, rules, arguments, &mut Premises::default(), false)?;
    (!rule.defers).then_some(target)
}

fn step(machine: &mut Machine, head: Id, arguments: &Term, premises: &mut Premises) -> Option<Term> {
    let rules = &machine.library().declaration(head).transitions;
    first_applicable(machine, rules, arguments, premises, true).map(|(_, target)| target)
}

fn enter(machine: &mut Machine, head: Id, arguments: &Term) -> Option<()> {
    let declaration = machine.library().declaration(head);
    let rule = &declaration.transitions[declaration.plan.congruence.as_ref()?.quiet_rule];
    Attempt::new(machine, rule, &mut Premises::default()).enter(arguments)
}

/// Applies the first rule that fits. Where choices are open, any ordinary rule may come first.
fn first_applicable<'r>(
    machine: &mut Machine,
    rules: &'r [Rule],
    arguments: &Term,
    premises: &mut Premises,
    transition: bool,
) -> Option<(&'r Rule, Term)> {
    let ordinary = rules.iter().take_while(|rule| !rule.otherwise && !rule.defers).count();
    let first = machine.choose(ordinary);
    for rule in rules[first..ordinary].iter().chain(&rules[..first]).chain(&rules[ordinary..]) {
        if rule.otherwise && transition && !machine.may_fall_back(premises) {
            break;
        }
        if let Some(target) = Attempt::new(machine, rule, premises).apply(arguments, transition) {
            return Some((rule, target));
        }
    }
    None
}

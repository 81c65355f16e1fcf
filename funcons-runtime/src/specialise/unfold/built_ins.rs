//! Built-ins on symbols: folded if the arguments are known, and otherwise an operation.

use super::facts::Fact;
use super::{Around, Escape, Path, State, Unfolder};
use crate::ir::{Count, Id};
use crate::specialise::code::{Code, Op};
use crate::specialise::symbol::{Symbol, are_single};
use crate::term::SlotKind;
use crate::{Term, known};
use std::rc::Rc;

/// Up to this many known values get a symbol each.
const MOST_RESULTS: usize = 16;

pub fn path(state: State, value: Symbol) -> Path {
    Path { state, terms: vec![value] }
}

/// The paths of a test, with `true` and `false` as their results.
pub fn outcomes(
    passed: impl IntoIterator<Item = State>,
    failed: impl IntoIterator<Item = State>,
) -> Vec<Path> {
    let passed = passed.into_iter().map(|state| path(state, Symbol::boolean(true)));
    passed.chain(failed.into_iter().map(|state| path(state, Symbol::boolean(false)))).collect()
}

impl Unfolder<'_, '_> {
    pub(super) fn built_in(
        &mut self,
        head: Id,
        Path { mut state, terms }: Path,
        around: &Around,
    ) -> Vec<Path> {
        let arguments = self.resolved(&mut state, terms);
        let escape = around.escape_at(head, &arguments);
        // Maps that are being put together stay symbols, so that code does not depend on their values.
        let builds_map =
            matches!(head, known::MAP | known::MAP_OVERRIDE | known::MAP_UNITE) && !arguments.is_empty();
        if !builds_map
            && known::role(head).is_some()
            && let Some(terms) = self.fold(head, &mut state, &arguments)
        {
            return vec![Path { state, terms }];
        }
        let specific = match are_single(&arguments) {
            true => self
                .integer_operation(head, state, &arguments, &escape)
                .or_else(|state| self.map_operation(head, state, &arguments, &escape)),
            false => Err(state),
        };
        specific.unwrap_or_else(|mut state| {
            let op = match &arguments[..] {
                _ if known::role(head).is_none() => {
                    return self.rewrite_natively(state, head, &arguments, around);
                }
                [first, second] if are_single(&arguments) => Op::binary(
                    Code::BuiltIn,
                    self.operand(&mut state, first),
                    self.operand(&mut state, second),
                ),
                _ => Op::on(Code::BuiltInOnSequence, self.operand(&mut state, &Symbol::sequence(&arguments))),
            };
            self.function_result(state, op, head, &escape, around)
        })
    }

    /// The values of a pure funcon on known arguments, unless they are large: the code may never be reached.
    pub(super) fn fold(&mut self, head: Id, state: &mut State, arguments: &[Symbol]) -> Option<Vec<Symbol>> {
        let arguments = self.known_term(&Symbol::sequence(arguments))?;
        let result = self.machine.on_trial(|machine| machine.values(Term::app(head, arguments)))?;
        Some(match result.len() {
            ..=MOST_RESULTS => Symbol::constants(&result),
            _ => vec![self.built(state, &Symbol::Const(result))],
        })
    }

    /// Has the generated code rewrite `head(arguments)` to values.
    pub(super) fn rewrite_natively(
        &mut self,
        mut state: State,
        head: Id,
        arguments: &[Symbol],
        around: &Around,
    ) -> Vec<Path> {
        let op = Op::on(Code::Rewrite, self.operand(&mut state, &Symbol::sequence(arguments)));
        self.function_result(state, op, head, &around.escape_at(head, arguments), around)
    }

    fn function_result(
        &mut self,
        state: State,
        op: Op,
        head: Id,
        escape: &Escape,
        around: &Around,
    ) -> Vec<Path> {
        let op = self.or_escape(op.with(head.0), escape);
        let result = self.define(&state, op);
        self.as_declared(path(state, Symbol::of_kind(SlotKind::Values, result)), Some(head), around)
    }

    /// Expects one value where the funcon's signature promises that.
    pub(super) fn as_declared(&mut self, result: Path, head: Option<Id>, around: &Around) -> Vec<Path> {
        let declaration = head.map(|head| self.library.declaration(head));
        match declaration.is_some_and(|declaration| {
            declaration.result == Count::One && !declaration.origin.file.is_empty()
        }) {
            true => Vec::from_iter(self.expect_single(result, around)),
            false => vec![result],
        }
    }

    /// Gives the state back if `head` has no operation of its own.
    fn integer_operation(
        &mut self,
        head: Id,
        mut state: State,
        arguments: &[Symbol],
        escape: &Rc<Escape>,
    ) -> Result<Vec<Path>, State> {
        let one = Symbol::Const(Term::Int(1));
        Ok(match (head, arguments) {
            (known::INTEGER_ADD | known::INTEGER_MULTIPLY, [first, rest @ ..]) if !rest.is_empty() => {
                let code = if head == known::INTEGER_ADD { Code::Add } else { Code::Multiply };
                let result = rest.iter().fold(first.clone(), |total, next| {
                    self.arithmetic(&mut state, code, &total, next, escape)
                });
                vec![path(state, result)]
            }
            (known::INTEGER_SUBTRACT, [left, right]) => {
                let result = self.arithmetic(&mut state, Code::Subtract, left, right, escape);
                vec![path(state, result)]
            }
            (known::NATURAL_SUCCESSOR, [number]) => {
                let negative = self.comparison(
                    &mut state,
                    Code::LessOrEqual,
                    &Symbol::Const(Term::Int(0)),
                    number,
                    escape,
                );
                self.leave(negative, escape);
                let result = self.arithmetic(&mut state, Code::Add, number, &one, escape);
                vec![path(state, result)]
            }
            (known::INTEGER_DIVIDE | known::INTEGER_MODULO, [left, right]) => {
                let code = if head == known::INTEGER_DIVIDE { Code::Divide } else { Code::Modulo };
                self.division(state, code, left, right, escape)
            }
            (known::INTEGER_IS_LESS | known::INTEGER_IS_LESS_OR_EQUAL, [left, right])
            | (known::INTEGER_IS_GREATER | known::INTEGER_IS_GREATER_OR_EQUAL, [right, left]) => {
                let strictly = matches!(head, known::INTEGER_IS_LESS | known::INTEGER_IS_GREATER);
                let failed = self.comparison(
                    &mut state,
                    if strictly { Code::Less } else { Code::LessOrEqual },
                    left,
                    right,
                    escape,
                );
                outcomes([state], [failed])
            }
            _ => return Err(state),
        })
    }

    fn on_integers(
        &mut self,
        state: &mut State,
        code: Code,
        left: &Symbol,
        right: &Symbol,
        escape: &Escape,
    ) -> Op {
        let op = Op::binary(code, self.operand(state, left), self.operand(state, right));
        [left, right].into_iter().for_each(|operand| self.learn_type(state, operand, known::INTEGERS));
        self.or_escape(op, escape)
    }

    pub(super) fn arithmetic(
        &mut self,
        state: &mut State,
        code: Code,
        left: &Symbol,
        right: &Symbol,
        escape: &Escape,
    ) -> Symbol {
        let op = self.on_integers(state, code, left, right, escape);
        let result = Symbol::Value(self.define(state, op));
        self.learn_type(state, &result, known::INTEGERS);
        result
    }

    /// Gives the path on which the comparison is false.
    fn comparison(
        &mut self,
        state: &mut State,
        code: Code,
        left: &Symbol,
        right: &Symbol,
        escape: &Escape,
    ) -> State {
        let op = self.on_integers(state, code, left, right, escape);
        self.branch(state, op)
    }

    fn division(
        &mut self,
        state: State,
        code: Code,
        left: &Symbol,
        right: &Symbol,
        escape: &Rc<Escape>,
    ) -> Vec<Path> {
        let mut trial = super::conditions::Trial::new(escape);
        let by_zero =
            self.require_equal(state, vec![right.clone()], vec![Symbol::Const(Term::Int(0))], &mut trial);
        let mut paths = Vec::new();
        if let Some(mut state) = self.join_states(trial.failed) {
            let result = self.arithmetic(&mut state, code, left, right, escape);
            paths.push(path(state, result));
        }
        let integers = self.built_in_type(known::INTEGERS);
        let undefined = by_zero.and_then(|state| {
            self.or_else_escape(escape, |this, trial| {
                this.require_type(state, std::slice::from_ref(left), integers, trial)
            })
        });
        paths.extend(undefined.map(|state| Path { state, terms: Vec::new() }));
        paths
    }

    /// `Idiom::Length`.
    pub(super) fn length(&mut self, mut state: State, arguments: &[Symbol], escape: &Escape) -> Path {
        let singles = arguments.iter().filter(|argument| argument.is_single()).count();
        let mut total = Symbol::Const(Term::natural(singles));
        for argument in arguments {
            let Symbol::Run(run) = argument else { continue };
            let op = Op { fields: run.part.fields, ..Op::on(Code::Length, run.base) };
            let reg = self.define(&state, op.with(run.part.skip + run.part.leave));
            self.learn(&mut state, reg, Fact::LengthOf(*run));
            self.learn_type(&mut state, &Symbol::Value(reg), known::INTEGERS);
            total = match total {
                Symbol::Const(Term::Int(0)) => Symbol::Value(reg),
                _ => self.arithmetic(&mut state, Code::Add, &total, &Symbol::Value(reg), escape),
            };
        }
        path(state, total)
    }

    /// An `Idiom::CountDown` that selects the value at `number - floor`.
    pub(super) fn select(
        &mut self,
        mut state: State,
        head: Id,
        arguments: &[Symbol],
        floor: usize,
        around: &Around,
    ) -> Vec<Path> {
        let mut run = self.run_of(&mut state, &arguments[1..]);
        if run.part.skip + run.part.leave > 0 {
            run.base = self.register(&mut state, &Symbol::Run(run));
            run.part = crate::term::Part::WHOLE;
        }
        let (number, dst) = (self.operand(&mut state, &arguments[0]), self.fresh());
        let outside = self.branch(
            &state,
            Op { dst, fields: run.part.fields, ..Op::binary(Code::Select, run.base, number) }.with(floor),
        );
        let mut paths = vec![path(state, Symbol::Value(dst))];
        paths.extend(self.rewrite_natively(outside, head, arguments, around));
        paths
    }
}

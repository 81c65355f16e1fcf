//! The search for every outcome of a term.
//!
//! Only the states where paths part or end are kept, as fingerprints. The search goes depth first, to
//! find outcomes early, but turns to the oldest waiting state now and then, so no endless path traps it.

mod fingerprint;
mod graph;
mod moves;
mod witness;

pub use graph::Graph;
pub(crate) use witness::Replay;
pub use witness::Witness;

use crate::relation::{Relation, holders};
use crate::stuck::{Explanation, explain_in};
use fingerprint::Fingerprints;
use funcons_runtime::ir::Entity;
use funcons_runtime::{Halt, Library, Limits, Machine, Outcome, Term, with_stack};
use graph::Node;
use moves::{Move, State};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::ops::ControlFlow;

/// A path without branches keeps a state this often, so that its cycles are noticed.
const LONGEST_STRETCH: usize = 256;
/// One in this many turns goes to the oldest waiting state.
const FAIRNESS: usize = 128;

/// How far a search goes, and what it takes to be the same.
#[derive(Clone, Copy)]
pub struct Scope {
    pub most_states: u64,
    /// The most transitions on one path.
    pub most_steps: Option<u64>,
    /// Whether to leave out orders of local steps.
    pub reduces: bool,
    /// Whether states that differ only in the numbers of their atoms are merged.
    pub renames_atoms: bool,
}

/// A state in which a run ends.
pub struct Ending<'m> {
    pub outcome: Outcome,
    /// What is left of the term.
    pub term: Term,
    /// An output entity has all its output, and an input entity the number of values that were read.
    pub entities: Vec<Term>,
    pub explanation: Option<Explanation<'m>>,
    /// An entity in which unfinished computations are left, though none of them has signalled.
    pub deadlock: Option<Entity>,
    pub witness: Witness,
    /// Its number in the graph.
    pub node: usize,
}

pub trait Visitor {
    /// Whether runs are of interest whose output entities hold this so far.
    fn admits(&mut self, _entities: &[Term]) -> bool {
        true
    }

    fn ended(&mut self, ending: Ending) -> ControlFlow<()>;

    /// Called often, with the numbers of states that were visited and that are waiting.
    fn progress(&mut self, _visited: u64, _waiting: usize) {}

    /// The search starts again without reduction, so the numbers of the nodes so far are void.
    fn restarted(&mut self) {}
}

pub struct Report {
    pub states: u64,
    /// Why there may be other outcomes, unless the visitor has stopped the search.
    pub cut: Option<Halt>,
    /// A way to a state from which no run ends.
    pub endless: Option<Witness>,
    pub graph: Graph,
}

/// Makes a library and limits fit for `search`, and for replaying its witnesses.
pub fn prepare(library: &mut Library, limits: &mut Limits) {
    library.interpret_only();
    library.set_interpreter(cbs_reference::EXHAUSTIVE);
    // The search counts transitions itself. With any limit, the machine ends endless rewriting.
    limits.steps = Some(0);
}

/// Shows `visitor` each state in which a run of `term` can end.
pub fn search(machine: &mut Machine, term: &Term, scope: Scope, visitor: &mut dyn Visitor) -> Report {
    let start = machine.entities().to_vec();
    let mut search = Search {
        holders: holders(machine.library()),
        relation: Relation::exhaustive(machine, scope.reduces),
        fingerprints: Fingerprints::new(scope.renames_atoms),
        scope,
        visitor,
        seen: FxHashMap::default(),
        graph: Graph::default(),
        waiting: VecDeque::new(),
        states: 0,
    };
    let stopped = search.run(term).is_break();
    search.relation.restore(&start);
    let Search { graph, states, relation: Relation { cut, .. }, .. } = search;
    // A loop of local steps has kept everything else from ever running.
    if !stopped && graph.trapped(|node| node.always_reduced).is_some() {
        visitor.restarted();
        let report = self::search(machine, term, Scope { reduces: false, ..scope }, visitor);
        return Report { states: states + report.states, ..report };
    }
    let endless = graph.trapped(|_| true).map(|node| Witness::new(&graph.choices_to(node), scope.reduces));
    Report { states, cut, endless, graph }
}

struct Search<'s, 'r, 'm> {
    relation: Relation<'r, 'm>,
    holders: Vec<Entity>,
    fingerprints: Fingerprints,
    scope: Scope,
    visitor: &'s mut dyn Visitor,
    seen: FxHashMap<u128, usize>,
    graph: Graph,
    /// Each with its node and the length of its path.
    waiting: VecDeque<(State, usize, u64)>,
    states: u64,
}

fn output_of(path: &Move) -> Term {
    path.iter().flat_map(|(step, _)| &step.output).map(|(_, values)| values.clone()).collect()
}

impl Search<'_, '_, '_> {
    fn run(&mut self, term: &Term) -> ControlFlow<()> {
        self.graph.nodes.push(Node::default());
        let initial = State::initial(&mut self.relation, term.clone());
        self.graph.nodes[0].goes_on = self.relation.cut.is_none();
        self.branch(0, initial.into_iter().map(|state| (state, Term::Empty, 0)).collect());
        for turn in 1.. {
            let next = if turn % FAIRNESS == 0 { self.waiting.pop_front() } else { self.waiting.pop_back() };
            let Some((state, node, steps)) = next.filter(|_| !self.relation.has_given_up) else { break };
            if self.states >= self.scope.most_states {
                let reason = format!("stopped at the limit of {} states", self.scope.most_states);
                self.relation.cut = Some(Halt::Host(reason));
                break;
            }
            self.follow(state, node, steps)?;
            self.visitor.progress(self.states, self.waiting.len());
        }
        ControlFlow::Continue(())
    }

    /// Follows the path from `node` until it parts or ends.
    fn follow(&mut self, mut state: State, mut node: usize, mut steps: u64) -> ControlFlow<()> {
        let (mut output, mut always_reduced) = (Term::Empty, true);
        for stretch in 0.. {
            self.states += 1;
            let earlier_cut = self.relation.cut.take();
            let mut moves = state.moves(&mut self.relation);
            if let Some(most) = self.scope.most_steps.filter(|most| steps >= *most && !moves.list.is_empty())
            {
                moves.list.clear();
                self.relation.cut = Some(Halt::Steps(most));
            }
            let is_whole = self.relation.cut.is_none();
            self.relation.cut = self.relation.cut.take().or(earlier_cut);
            if moves.list.len() == 1 && is_whole && stretch < LONGEST_STRETCH {
                let Some((next, more, length)) = moves.list.pop().and_then(Self::arrival) else { break };
                if !more.is_empty() && !self.visitor.admits(&next.entities) {
                    break;
                }
                (state, output, steps) = (next, output.followed_by(more), steps + length);
                always_reduced &= moves.reduced;
                continue;
            }
            if stretch > 0 {
                let passed = &mut self.graph.nodes[node];
                (passed.goes_on, passed.always_reduced) = (true, always_reduced);
                let Some(reached) = self.connect(node, None, &state, output) else { break };
                node = reached;
            }
            if moves.list.is_empty() && is_whole {
                return self.end(state, node);
            }
            (self.graph.nodes[node].goes_on, self.graph.nodes[node].always_reduced) =
                (is_whole, moves.reduced);
            let arrivals = moves.list.into_iter().filter_map(Self::arrival);
            self.branch(node, arrivals.map(|(next, more, length)| (next, more, steps + length)).collect());
            break;
        }
        ControlFlow::Continue(())
    }

    /// The state after a move, its output and its number of transitions.
    fn arrival(mut path: Move) -> Option<(State, Term, u64)> {
        let (output, length) = (output_of(&path), path.len() as u64);
        Some((path.pop()?.1, output, length))
    }

    fn branch(&mut self, node: usize, targets: Vec<(State, Term, u64)>) {
        let (is_choice, first) = (targets.len() > 1, self.waiting.len());
        for (choice, (state, output, steps)) in (0..).zip(targets) {
            if !output.is_empty() && !self.visitor.admits(&state.entities) {
                self.graph.nodes[node].goes_on = false;
            } else if let Some(reached) = self.connect(node, is_choice.then_some(choice), &state, output) {
                // The first move ends up last, and so has the next turn.
                self.waiting.insert(first, (state, reached, steps));
            }
        }
    }

    /// Adds an edge to `state`, and gives its node if that is new.
    fn connect(&mut self, from: usize, choice: Option<u32>, state: &State, output: Term) -> Option<usize> {
        let fresh = self.graph.nodes.len();
        let node = *self.seen.entry(self.fingerprints.of(state)).or_insert(fresh);
        self.graph.nodes[from].edges.push((node, output));
        (node == fresh).then(|| {
            self.graph.nodes.push(Node { parent: Some((from, choice)), ..Node::default() });
            node
        })
    }

    fn end(&mut self, state: State, node: usize) -> ControlFlow<()> {
        let State { term, entities, signal, interrupted } = state;
        let outcome = match signal {
            Some((entity, value)) => Outcome::Signal(entity, value),
            None if term.is_values() => Outcome::Values(term.clone()),
            None => Outcome::Stuck(term.clone()),
        };
        let is_stuck = matches!(outcome, Outcome::Stuck(_));
        let explanation = is_stuck.then(|| explain_in(&mut self.relation, &term, &entities)).flatten();
        let is_left = |holder: &Entity| !is_stuck && !interrupted && holds_computation(&entities[holder.0]);
        self.visitor.ended(Ending {
            deadlock: self.holders.iter().copied().find(is_left),
            witness: Witness::new(&self.graph.choices_to(node), self.scope.reduces),
            entities: entities.to_vec(),
            outcome,
            term,
            explanation,
            node,
        })
    }
}

fn holds_computation(term: &Term) -> bool {
    with_stack(|| match term {
        Term::App(_) => true,
        Term::Map(map) => map.iter().any(|(_, value)| holds_computation(value)),
        Term::Seq(_) => term.as_slice().iter().any(holds_computation),
        Term::Data(_) => holds_computation(&term.fields()),
        _ => false,
    })
}

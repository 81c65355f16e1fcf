//! A graph as text. Registers, blocks and guards are numbered as they appear, so that small changes stay small.

use super::{Callee, Graph, Guard, Input, Key, Label, Op, Operand, Reg, Role, SourceId, View};
use funcons_runtime::term::{Form, Part, Skeleton};
use funcons_runtime::{Machine, Place, Term};
use std::fmt::Write;

/// The most characters of one term.
const WIDTH: usize = 100;

pub fn text(
    graph: &Graph,
    key: &Key,
    machine: &mut Machine,
    locate: &dyn Fn(Place) -> Option<String>,
) -> String {
    let mut printer = Printer {
        graph,
        machine,
        locate,
        registers: Vec::new(),
        blocks: vec![Graph::ENTRY],
        guards: Vec::new(),
    };
    let mut out = printer.heading(key);
    let mut next = 0;
    while let Some(&block) = printer.blocks.get(next) {
        let _ = writeln!(out, "{}:", Label::new(next));
        printer.block(block, &mut out);
        next += 1;
    }
    out
}

struct Printer<'p, 'a> {
    graph: &'p Graph,
    machine: &'p mut Machine<'a>,
    locate: &'p dyn Fn(Place) -> Option<String>,
    registers: Vec<Reg>,
    blocks: Vec<Label>,
    guards: Vec<Guard>,
}

fn number<T: PartialEq>(seen: &mut Vec<T>, item: T) -> usize {
    seen.iter().position(|other| *other == item).unwrap_or_else(|| {
        seen.push(item);
        seen.len() - 1
    })
}

/// `HasAtLeast` as `has-at-least`.
fn hyphenated(name: &str) -> String {
    let mut words = String::new();
    for letter in name.chars() {
        words.extend((letter.is_ascii_uppercase() && !words.is_empty()).then_some('-'));
        words.push(if letter == '_' { '-' } else { letter.to_ascii_lowercase() });
    }
    words
}

/// Refuses text beyond `WIDTH`, so that a huge term costs nothing to show.
struct Clipped(String);

impl Write for Clipped {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0.push_str(text);
        if self.0.len() > 4 * WIDTH { Err(std::fmt::Error) } else { Ok(()) }
    }
}

fn clipped(text: String) -> String {
    match text.char_indices().nth(WIDTH) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

impl Printer<'_, '_> {
    fn heading(&mut self, key: &Key) -> String {
        let slot = &mut |_: &mut Self, slot| format!("${slot}");
        let mut out = format!("{}\n", self.skeleton(&key.term, slot));
        for (entity, shape) in &key.contexts {
            let shape = self.skeleton(shape, slot);
            let _ = writeln!(out, "  where {} is {shape}", self.machine.library.entity(*entity).name);
        }
        for (input, reg) in &self.graph.tables.inputs {
            let _ = match (self.reg(*reg), input) {
                (reg, Input::Slot(slot)) => writeln!(out, "  {reg} = ${slot}"),
                (reg, Input::Context(entity)) => {
                    writeln!(out, "  {reg} = {}", self.machine.library.entity(*entity).name)
                }
            };
        }
        out
    }

    fn block(&mut self, block: Label, out: &mut String) {
        let (mut source, mut shown) = (None, String::new());
        for op in self.graph.blocks[block].iter().filter(|op| !matches!(op, Op::Applies { .. })) {
            if let Op::From { source: next } = op {
                source = Some(*next);
                continue;
            }
            if let Some(source) = source
                .take()
                .map(|source| self.source(source))
                .filter(|it| *it != shown && !it.is_empty() && !matches!(op, Op::Jump { .. }))
            {
                let _ = writeln!(out, "  // {source}");
                shown = source;
            }
            let _ = writeln!(out, "  {}", self.op(op));
        }
    }

    fn source(&self, source: SourceId) -> String {
        let (rule, position) = &self.graph.sources[source];
        let parts = [(self.locate)(position.place), rule.map(|rule| rule.place(self.machine.library))];
        parts.into_iter().flatten().collect::<Vec<_>>().join(": ")
    }

    fn op(&mut self, op: &Op) -> String {
        let (mut result, mut words, mut targets) =
            (String::new(), vec![hyphenated(op.name())], String::new());
        let (library, tables) = (self.machine.library, &self.graph.tables);
        op.visit(|name, role| {
            let word = match role {
                Role::Result(reg) => return result = format!("{} = ", self.reg(*reg)),
                Role::Target(label) if op.ends_block() => self.label(*label),
                Role::Target(label) => {
                    return targets += &format!("; {}: {}", hyphenated(name), self.label(*label));
                }
                Role::Updated(reg) => self.reg(*reg),
                Role::Operand(operand) => self.operand(*operand),
                Role::Recipe(recipe) => {
                    self.skeleton(&tables.recipes[recipe], &mut |this, slot| this.reg(Reg::new(slot)))
                }
                Role::Site(site) => self.site(&tables.sites[site]),
                Role::Exit(exit) => tables.exits[exit].reason.name().to_owned(),
                Role::Guard(guard) => Guard::new(number(&mut self.guards, guard)).to_string(),
                Role::Entity(entity) => library.entity(entity).name.clone(),
                Role::Funcon(head) => library.declaration(head).name.clone(),
                Role::Type(ty) => {
                    let ty = self.machine.typing().get(ty).term.clone();
                    self.term(&ty)
                }
                Role::Number(number) => format!("{}={number}", hyphenated(name)),
                Role::Collection(kind) => hyphenated(&format!("{kind:?}")),
                Role::Finder(finder) => self.term(tables.finders[finder].key()),
                Role::Order(order) => hyphenated(&format!("{order:?}")),
                Role::View(View::Fields) => "fields".to_owned(),
                Role::View(View::Terms) | Role::Handover(_) | Role::Bookkeeping => return,
            };
            words.push(word);
        });
        format!("{result}{}{targets}", words.join(" "))
    }

    fn reg(&mut self, reg: Reg) -> String {
        Reg::new(number(&mut self.registers, reg)).to_string()
    }

    /// A block that only jumps or leaves is shown as where that leads.
    fn label(&mut self, label: Label) -> String {
        let ops =
            self.graph.blocks[label].iter().filter(|op| !matches!(op, Op::From { .. } | Op::Applies { .. }));
        let mut ops = ops.skip_while(|op| matches!(op, Op::Tail { .. }) && self.graph.is_exit(label));
        match (ops.next(), ops.next()) {
            (Some(Op::Exit { exit }), None) => {
                format!("exit {}", self.graph.tables.exits[*exit].reason.name())
            }
            (Some(Op::Jump { to }), None) => funcons_runtime::with_stack(|| self.label(*to)),
            _ => Label::new(number(&mut self.blocks, label)).to_string(),
        }
    }

    fn operand(&mut self, operand: Operand) -> String {
        match (operand.reg(), operand.constant()) {
            (Some(reg), _) => self.reg(reg),
            (_, constant) => {
                constant.map(|id| self.term(&self.graph.tables.constants[id])).unwrap_or_default()
            }
        }
    }

    fn site(&mut self, site: &super::Site) -> String {
        let kind = match site.callee {
            Callee::Known => "known",
            Callee::Slot(_) => "unknown",
            Callee::Value(_) => "remembered",
            Callee::Generic => "generic",
        };
        let term = self.skeleton(&site.key.term, &mut |this, slot| this.operand(site.arguments[slot]));
        format!("{kind}{} {term}", if site.tail.is_some() { " tail" } else { "" })
    }

    fn term(&self, term: &Term) -> String {
        let mut text = Clipped(String::new());
        let _ = write!(text, "{}", term.display(self.machine.library));
        clipped(text.0)
    }

    fn skeleton(&mut self, skeleton: &Skeleton, slot: &mut dyn FnMut(&mut Self, usize) -> String) -> String {
        let mut all = |this: &mut Self, parts: &[Skeleton]| -> Vec<String> {
            parts.iter().map(|part| funcons_runtime::with_stack(|| this.skeleton(part, slot))).collect()
        };
        clipped(match skeleton {
            Skeleton::Fixed(term) => self.term(term),
            Skeleton::Slot(index) => slot(self, *index),
            Skeleton::Part(index, Part { fields, skip, leave }) => {
                format!("{}{}[{skip}..-{leave}]", slot(self, *index), if *fields { ".fields" } else { "" })
            }
            Skeleton::Wrapped(_, parts) => all(self, &parts[1..]).concat(),
            Skeleton::Instance(template, parts) => {
                let (captured, root) = (
                    all(self, parts),
                    Skeleton::Node(Form::App(template.head, template.place), template.arguments.clone()),
                );
                self.skeleton(&root, &mut |_, index| captured[index].clone())
            }
            Skeleton::Node(form, parts) => {
                let parts = all(self, parts);
                self.node(form, &parts)
            }
        })
    }

    fn node(&self, form: &Form, parts: &[String]) -> String {
        let name = match form {
            Form::WellFormed(head) => {
                &format!("well-formed {}", self.machine.library.declaration(*head).name)
            }
            Form::Data(head) | Form::App(head, _) => &self.machine.library.declaration(*head).name,
            Form::Sequence => "",
            Form::Override => "map-override",
            Form::Domain => "map-domain",
            Form::Insert => "set-insert",
            Form::Entry => return format!("{{{}}}", parts.join(" |-> ")),
            Form::Entries(keys) => {
                let entries: Vec<_> = keys
                    .iter()
                    .zip(parts)
                    .map(|(key, value)| format!("{} |-> {value}", self.term(key)))
                    .collect();
                return format!("{{{}}}", entries.join(", "));
            }
        };
        format!("{name}({})", parts.join(", "))
    }
}

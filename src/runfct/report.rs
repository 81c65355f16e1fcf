//! What `runfct` prints once a run has ended: the entities, or the expectations that do not hold.

use super::flags::Flags;
use super::notation::Notation;
use crate::expectations::{Expectations, Observed, RESULT};
use crate::job::Job;
use funcons_runtime::Term;
use funcons_runtime::ir::{Entity, EntityKind};

const COUNTERS: &str =
    "restarts,rewrites,(attempts),steps,refocus,premises,backtracking(outer),backtracking(inner)";

pub struct Report<'a> {
    pub job: &'a Job<'a>,
    pub flags: &'a Flags,
    pub notation: Notation<'a>,
    pub observed: &'a Observed,
}

impl Report<'_> {
    /// The entities of a kind that hold something, by name.
    fn occupied(&self, kind: EntityKind) -> Vec<(&str, &Term)> {
        let all = self.job.library.entities().iter().zip(&self.observed.entities);
        let wanted = all.filter(|(entity, values)| entity.kind == kind && !values.is_empty());
        let mut named: Vec<_> = wanted.map(|(entity, values)| (entity.name.as_str(), values)).collect();
        named.sort_by_key(|(name, _)| *name);
        named
    }

    fn visible(&self, kind: EntityKind, hidden_by: &str) -> Vec<(&str, &Term)> {
        let mut entities = self.occupied(kind);
        entities.retain(|(name, _)| self.flags.names(hidden_by).all(|hidden| hidden != *name));
        entities
    }

    /// Only transitions have a counterpart here. Each counts as a restart and as a step.
    pub fn counters(&self, transitions: u64) -> String {
        let counts = format!("{transitions},0,0,{transitions},0,0,0,0");
        match (self.flags.is_on("csv-keys"), self.flags.is_on("csv")) {
            (true, _) => format!("{COUNTERS}\n{counts}\n"),
            (false, true) => format!("{counts}\n"),
            (false, false) => format!("number of ({COUNTERS}): ({counts})\n"),
        }
    }

    pub fn result(&self) -> String {
        format!("Result:\n{}\n\n", self.notation.terms(&self.observed.result))
    }

    /// The mutable entities that were asked for, the signal, and the input left over.
    pub fn entities(&self) -> String {
        let library = &self.job.library;
        let mutable = self.flags.names("display-mutable-entity").filter_map(|name| {
            let entity =
                library.find_entity(name).filter(|it| library.entity(*it).kind == EntityKind::Mutable)?;
            Some(("Mutable", (name, &self.observed.entities[entity.0])))
        });
        let control = self.visible(EntityKind::Control, "hide-control-entity").into_iter();
        let input = self.visible(EntityKind::Input, "hide-input-entity").into_iter();
        (mutable.chain(control.map(|it| ("Control", it))).chain(input.map(|it| ("Input", it))))
            .map(|(kind, (name, values))| {
                format!("{kind} Entity: {name}\n{}\n\n", self.notation.entity(values))
            })
            .collect()
    }

    pub fn output(&self) -> String {
        let section = |(name, values): (&str, &Term)| {
            let strings: Option<String> = values.as_slice().iter().map(Term::as_string).collect();
            let text = strings
                .filter(|_| self.flags.is_on("format-string-outputs"))
                .unwrap_or_else(|| self.notation.entity(values) + "\n");
            if self.flags.is_on("show-output-only") {
                text
            } else {
                format!("Output Entity: {name}\n{text}\n")
            }
        };
        self.visible(EntityKind::Output, "hide-output-entity").into_iter().map(section).collect()
    }

    /// Nothing if the test passes. A signal, output or input that it does not mention is a failure too.
    pub fn failures(&self, expectations: &Expectations) -> String {
        let show = |key: &str, values: &Term| match key {
            RESULT => self.notation.terms(values),
            _ => format!("[{}]", self.notation.terms(values)),
        };
        let mut text = String::new();
        for mismatch in &expectations.mismatches(self.job, self.observed) {
            let (key, expected, actual) = (&mismatch.key, &mismatch.expected, &mismatch.actual);
            text +=
                &format!("expected {key}: {}\nactual   {key}: {}\n", show(key, expected), show(key, actual));
        }
        let is_expected = |name| {
            let mut expected = expectations.entities.iter().map(|(entity, _): &(Entity, Term)| *entity);
            expected.any(|entity| self.job.library.entity(entity).name == name)
        };
        for kind in [EntityKind::Control, EntityKind::Output, EntityKind::Input] {
            for (name, values) in self.occupied(kind).into_iter().filter(|(name, _)| !is_expected(*name)) {
                let values = if kind == EntityKind::Control {
                    self.notation.terms(values)
                } else {
                    show(name, values)
                };
                text += &format!("unexpected {name}: {values}\n");
            }
        }
        text
    }
}

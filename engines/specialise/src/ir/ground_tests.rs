//! Comparing values asks first whether they are ground, which can mean going through all of a long list.

use super::{Graph, Label, Op, Operand, View};
use funcons_runtime::Term;
use funcons_runtime::term::Fact;

/// Drops each such test that is followed by one for a ground constant, with the same outcome if either fails.
pub fn remove_ground_tests(graph: &mut Graph) {
    for block in (0..graph.blocks.len()).map(Label::new) {
        let ops = &graph.blocks[block];
        let is_idle = |index: &usize| matches!(ops[*index], Op::IsGround { value, no } if is_implied(graph, value, no, &ops[index + 1..]));
        for index in Vec::from_iter((0..ops.len()).filter(is_idle)).into_iter().rev() {
            graph.blocks[block].remove(index);
        }
    }
}

fn is_implied(graph: &Graph, subject: Operand, otherwise: Label, rest: &[Op]) -> bool {
    let is_alike = |value: Operand, no: Label| {
        value == subject && destination(graph, no) == destination(graph, otherwise)
    };
    let is_ground = |constant: &Term| match constant {
        Term::Data(row) => row.knows(Fact::Text),
        _ => constant.is_immediate() && !matches!(constant, Term::Packed(_)),
    };
    let mut rest = rest.iter().filter(|op| !op.is_note());
    match (rest.next(), rest.next()) {
        (Some(&Op::IsConstant { value, no, .. }), _) => is_alike(value, no),
        (Some(&Op::IsEqual { left, right, no }), _) => {
            is_alike(left, no)
                && right
                    .constant()
                    .map(|it| &graph.tables.constants[it])
                    .is_some_and(|it| it.is_value() && is_ground(it))
        }
        (
            Some(&Op::HasConstructor { value, no, .. }),
            Some(&Op::HasLength { view: View::Fields, of, length: 0, no: other }),
        ) => is_alike(value, no) && is_alike(of, other),
        _ => false,
    }
}

/// The first block from this one on that does more than jump.
fn destination(graph: &Graph, mut block: Label) -> Label {
    while let Some(Op::Jump { to }) = graph.blocks[block].iter().find(|op| !op.is_note()) {
        block = *to;
    }
    block
}

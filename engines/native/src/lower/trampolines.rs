//! The signatures of code, and the two small functions between it and Rust.

use crate::running::Context;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, MemFlagsData, Signature};
use cranelift_codegen::isa::CallConv;
use std::mem::offset_of;

pub fn signature(convention: CallConv, parameters: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv: convention }
}

/// A unit takes the context, its frame and the position to start at. It gives the tag and the payload of a term.
pub fn unit_signature() -> Signature {
    signature(CallConv::Tail, 3, 2)
}

/// The function that calls the unit at its fourth parameter, and puts the result in the context.
pub fn entrance(convention: CallConv) -> Function {
    let mut function = Function::with_name_signature(Default::default(), signature(convention, 4, 0));
    let (block, callee) = (function.dfg.make_block(), function.import_signature(unit_signature()));
    let [context, frame, entry, code] = [(); 4].map(|()| function.dfg.append_block_param(block, I64));
    let mut cursor = FuncCursor::new(&mut function);
    cursor.insert_block(block);
    let call = cursor.ins().call_indirect(callee, code, &[context, frame, entry]);
    for (word, result) in cursor.func.dfg.inst_results(call).to_vec().into_iter().enumerate() {
        cursor.ins().store(
            MemFlagsData::trusted(),
            result,
            context,
            (offset_of!(Context, result) + 8 * word) as i32,
        );
    }
    cursor.ins().return_(&[]);
    function
}

/// That takes the context, three words and a helper.
pub fn keeper_signature() -> Signature {
    signature(CallConv::PreserveAll, 5, 0)
}

/// The function that calls a helper without changing any register, and puts the result in the context.
pub fn keeper(convention: CallConv) -> Function {
    let mut function = Function::with_name_signature(Default::default(), keeper_signature());
    let (block, callee) = (function.dfg.make_block(), function.import_signature(signature(convention, 4, 1)));
    let [context, a, b, c, helper] = [(); 5].map(|()| function.dfg.append_block_param(block, I64));
    let mut cursor = FuncCursor::new(&mut function);
    cursor.insert_block(block);
    let call = cursor.ins().call_indirect(callee, helper, &[context, a, b, c]);
    let answer = cursor.func.dfg.first_result(call);
    cursor.ins().store(MemFlagsData::trusted(), answer, context, offset_of!(Context, answer) as i32);
    cursor.ins().return_(&[]);
    function
}

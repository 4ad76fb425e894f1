"""Telling LLVM that our loops are short.

By default it unrolls a vector loop to 32 elements, and leaves the rest to scalar code. A layer has fewer cells than
that, so most of the work would be scalar.
"""

from llvmlite import ir


def mark_loops(module: ir.Module) -> None:
    """Ask for one vector at a time, in every loop."""
    hints = [["llvm.loop.interleave.count", ir.IntType(32)(1)], ["llvm.loop.unroll.runtime.disable"]]
    nodes = [module.add_metadata(hint) for hint in hints]
    for function in module.functions:
        for branches in _back_edges(function).values():
            loop = ir.MDValue(module, nodes, name=str(len(module.metadata)))
            loop.operands = (loop, *nodes)  # a loop's node names itself first
            for branch in branches:
                branch.set_metadata("llvm.loop", loop)


def _back_edges(function: ir.Function) -> dict[ir.Block, list[ir.Instruction]]:
    """The branches that go back to each loop's first block, by a depth-first search."""
    found: dict[ir.Block, list[ir.Instruction]] = {}
    seen, path = set(), set()

    def visit(block: ir.Block) -> None:
        seen.add(block)
        path.add(block)
        for target in block.terminator.operands:
            if target in path:
                found.setdefault(target, []).append(block.terminator)
            elif isinstance(target, ir.Block) and target not in seen:
                visit(target)
        path.remove(block)

    if function.blocks:
        visit(function.blocks[0])
    return found

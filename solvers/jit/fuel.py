"""A numba pipeline under which a `while` loop that never ends raises an error."""

from typing import Any

from numba.core import compiler, compiler_machinery, ir, ir_utils, untyped_passes

from solvers.jit.intrinsics import burn_fuel
from solvers.jit.linking import HelperCompiler


class _BurnFuelInLoops(compiler_machinery.FunctionPass):  # type: ignore[misc]
    _name = "burn_fuel_in_loops"

    def __init__(self) -> None:  # abstract in numba
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        blocks = state.func_ir.blocks
        # Every cycle has a jump to a label that is no greater than its own.
        heads = {
            to for label, block in blocks.items() for to in block.terminator.get_targets() if to <= label
        }
        for head in (blocks[label] for label in heads):
            if not any(head.find_exprs("iternext")):  # a `for` loop ends by itself
                head.body[:0] = _call_to_burn_fuel(head)
        state.func_ir._definitions = ir_utils.build_definitions(blocks)
        return bool(heads)


compiler_machinery.register_pass(mutates_CFG=False, analysis_only=False)(_BurnFuelInLoops)


def _call_to_burn_fuel(block: Any) -> list[Any]:
    function, result = (ir.Var(block.scope, ir_utils.mk_unique_var("$fuel"), block.loc) for _ in range(2))
    return [
        ir.Assign(ir.Global("burn_fuel", burn_fuel, block.loc), function, block.loc),
        ir.Assign(ir.Expr.call(function, (), (), block.loc), result, block.loc),
    ]


class FueledCompiler(HelperCompiler):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_BurnFuelInLoops, untyped_passes.InlineClosureLikes)
        pipeline.finalize()
        return [pipeline]

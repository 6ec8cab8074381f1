"""Has LLVM optimise and assemble a compiled function once, together with all of its helpers.

Left to itself, numba does so for each helper, and again at each level of the calls above it.
"""

from typing import Any

from llvmlite import binding as llvm
from numba.core import codegen, compiler

from solvers.jit.escape import with_polls
from solvers.simulation.lowering import Function

# numba counts references with atomic operations, which took a quarter of the time of an algorithm that plans.
# Here no list or array ever passes from one thread to another.
_PLAIN_COUNTING = """
declare void @NRT_MemInfo_call_dtor(ptr)

define void @NRT_incref(ptr %counter) alwaysinline {
  %is_null = icmp eq ptr %counter, null
  br i1 %is_null, label %done, label %count
count:
  %old = load i64, ptr %counter
  %new = add i64 %old, 1
  store i64 %new, ptr %counter
  br label %done
done:
  ret void
}

define void @NRT_decref(ptr %counter) alwaysinline {
  %is_null = icmp eq ptr %counter, null
  br i1 %is_null, label %done, label %count
count:
  %old = load i64, ptr %counter
  %new = sub i64 %old, 1
  store i64 %new, ptr %counter
  %is_last = icmp eq i64 %new, 0
  br i1 %is_last, label %free, label %done
free:
  call void @NRT_MemInfo_call_dtor(ptr %counter)
  br label %done
done:
  ret void
}
"""


class _Part(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into its caller."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Whole(codegen.JITCodeLibrary):  # type: ignore[misc]
    """An entry point with all of its parts."""

    def _optimize_final_module(self) -> None:
        if any(".numba.unresolved" in variable.name for variable in self._final_module.global_variables):
            raise RecursionError("functions that call each other cannot be compiled")
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr" and function.name.startswith("_ZN"):
                function.linkage = "internal"  # which is inlined if it has one caller
        # The first round shrinks the parts, so that the second finds them small enough to inline.
        for level in (1, 3):
            passes, builder = self._codegen._module_pass_manager(opt=level, loop_vectorize=False)
            passes.run(self._final_module, builder)
            if level == 1:  # which has dropped the counts that cancel
                self._count_plainly()

    def _count_plainly(self) -> None:
        counting = llvm.parse_assembly(_PLAIN_COUNTING)
        counting.triple, counting.data_layout = self._final_module.triple, self._final_module.data_layout
        self._final_module.link_in(counting)
        for name in ("NRT_incref", "NRT_decref"):
            self._final_module.get_function(name).linkage = "internal"


class _PollingWhole(_Whole):
    """Gets its polls when it is already optimised, so that they stand in the way of nothing."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            # A variable that was never set is a null pointer. Its use must crash, and not be optimised away.
            function.add_function_attribute("null_pointer_is_valid")
        super()._optimize_final_module()
        self._final_module: Any = with_polls(self._final_module)
        passes = llvm.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.run(self._final_module, self._codegen._pass_builder())


class HelperCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Function) -> Any:
        context = self.state.targetctx
        self.state.flags.no_compile = True
        self.state.library = _Part(context.codegen(), function.__qualname__)
        result = super().compile_extra(function)
        handle = [result.fndesc].copy  # numba knows compiled code by a built-in function; nothing calls this
        context.insert_user_function(handle, result.fndesc, [result.library])
        return result._replace(entry_point=handle)


class EntryCompiler(compiler.Compiler):  # type: ignore[misc]
    library_class = _Whole

    def compile_extra(self, function: Function) -> Any:
        self.state.library = self.library_class(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class PollingEntryCompiler(EntryCompiler):
    """For code that must only be called through `escape.escapable`."""

    library_class = _PollingWhole

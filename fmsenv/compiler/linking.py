"""Calls the step through a table of addresses, so that it is compiled once and only when needed.

numba copies a callee into every kernel that calls it, and optimises each copy. The step is the
largest callee, and has several forms.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils
from numba.extending import intrinsic

from fmsenv.compiler.jit import INTERPRETED
from fmsenv.compiler.records import fields_of
from fmsenv.kernel.layout import Shop, State

Form = Callable[[Shop, State, int], bool]
PLAIN, LOGGED, WIDER = range(3)

# Cached code knows the table by its name, and so holds no address of one process.
_SYMBOL = "fmsenv_forms_of_the_step"
_addresses = np.zeros(3, dtype=np.int64)
binding.add_symbol(_SYMBOL, _addresses.ctypes.data)
_ARGUMENTS = (*(numba.from_dtype(fields_of(layout)) for layout in (Shop, State)), numba.int64)
_forms: dict[int, Form] = {}


def link(number: int, form: Any) -> None:
    """Compiles or loads a kernel, and makes it the form with that number."""
    if number not in _forms and not INTERPRETED:
        form.compile(_ARGUMENTS)
        code = form.overloads[_ARGUMENTS]
        _addresses[number] = code.library.get_pointer_to_function(code.fndesc.llvm_func_name)
    _forms[number] = form


def _call_interpreted(number: int, shop: Shop, state: State, cap: int) -> bool:
    return _forms[number](shop, state, cap)


def _call_compiled(typing_context: Any, number: Any, shop: Any, state: Any, cap: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        calls, module, word = context.call_conv, builder.module, ir.IntType(64)
        table = module.globals.get(_SYMBOL) or ir.GlobalVariable(module, word, _SYMBOL)
        address = builder.load(builder.gep(table, arguments[:1]))
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, address)):
            calls.return_user_exc(builder, RuntimeError, ("The step has not been prepared.",))
        pointer = calls.get_function_type(numba.boolean, _ARGUMENTS).as_pointer()
        form = builder.inttoptr(address, pointer)
        return calls.call_function(builder, form, numba.boolean, _ARGUMENTS, arguments[1:])[1]

    return numba.boolean(numba.int64, *_ARGUMENTS), generate


call_form: Any = _call_interpreted if INTERPRETED else intrinsic(_call_compiled)

"""Lets kernels call a large function through a table of addresses, so that it is compiled once.

numba copies a callee into every kernel that calls it, and optimises each copy. The simulator's
step is the largest callee. It has several forms, and each is compiled only when it is first needed.
A form is a kernel that takes two records and an integer or a third record, and returns a bool.
"""

from collections.abc import Callable
from typing import Any, get_type_hints

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils
from numba.extending import intrinsic

from fmsenv.compiler.jit import INTERPRETED
from fmsenv.compiler.numba_version import ADVICE
from fmsenv.compiler.records import Record, fields_of

PLAIN, LOGGED, EXTENDED, LISTS = range(4)  # a form may have any number below MOST_FORMS
MOST_FORMS = 16

# Cached code knows the table by its name, and so holds no address of one process.
_SYMBOL = "fmsenv_forms_of_the_step"
_addresses = np.zeros(MOST_FORMS, dtype=np.int64)
binding.add_symbol(_SYMBOL, _addresses.ctypes.data)
_forms: dict[int, Callable[[Record, Record, int], bool]] = {}


def link(number: int, form: Any) -> None:
    """Compiles or loads a kernel, and makes it the form that `call_form` calls by that number."""
    if number not in _forms and not INTERPRETED:
        _addresses[number] = _address_of(form)
    _forms[number] = form


def _address_of(form: Any) -> int:
    """The address of a form's machine code. Its annotations give the layouts of its records."""
    hints = list(get_type_hints(form.py_func).values())[:3]
    arguments = tuple(numba.int64 if h is int else numba.from_dtype(fields_of(h)) for h in hints)
    form.compile(arguments)
    try:
        code = form.overloads[arguments]
        return code.library.get_pointer_to_function(code.fndesc.llvm_func_name)
    except AttributeError as error:
        raise ImportError(f"fmsenv cannot run on numba {numba.__version__}. {ADVICE}") from error


def _call_interpreted(number: int, shop: Record, state: Record, cap: int) -> bool:
    return _forms[number](shop, state, cap)


def _call_compiled(typing_context: Any, number: Any, shop: Any, state: Any, cap: Any) -> Any:
    types = shop, state, numba.int64 if isinstance(cap, numba.types.Integer) else cap

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        calls, module, word = context.call_conv, builder.module, ir.IntType(64)
        table = module.globals.get(_SYMBOL) or ir.GlobalVariable(module, word, _SYMBOL)
        address = builder.load(builder.gep(table, arguments[:1]))
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, address)):
            calls.return_user_exc(builder, RuntimeError, ("The step has not been prepared.",))
        pointer = calls.get_function_type(numba.boolean, types).as_pointer()
        form = builder.inttoptr(address, pointer)
        return calls.call_function(builder, form, numba.boolean, types, arguments[1:])[1]

    return numba.boolean(numba.int64, *types), generate


# call_form(number, shop, state, cap), for compiled code.
call_form: Any = _call_interpreted if INTERPRETED else intrinsic(_call_compiled)

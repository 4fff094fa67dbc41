"""Runs inside GDB. dump() prints the stack and its variables as one line of JSON."""
import json
import os
import re

import gdb

MAX_FRAMES = 40
MAX_ELEMENTS = 6
MAX_DEPTH = 3
# Structure names that two files define. Behind an opaque pointer, GDB takes whichever it read first.
ambiguous = set()


def describe(name, read, depth=0, follow=True):
    """A node has no "value" where GDB has no answer."""
    node = {"name": name}
    try:
        value = read()
        kind = value.type.strip_typedefs()
        if kind.code in (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_UNION):
            if depth < MAX_DEPTH:
                node["children"] = members(value, depth, follow)
        elif kind.code == gdb.TYPE_CODE_ARRAY:
            low, high = kind.range()
            node["children"] = [
                describe("[%d]" % index, lambda: value[index], depth + 1, False)
                for index in range(min(high - low + 1, MAX_ELEMENTS, kind.sizeof))
            ]
        elif not value.is_optimized_out:
            describe_scalar(node, value, kind, depth, follow)
    except (gdb.error, ValueError, OverflowError):
        pass
    return node


def describe_scalar(node, value, kind, depth, follow):
    if kind.code == gdb.TYPE_CODE_FLT:
        node["float"] = kind.sizeof
        node["value"] = repr(float(value))
        return
    if kind.code != gdb.TYPE_CODE_PTR:
        node["value"] = str(int(value))
        if kind.code == gdb.TYPE_CODE_ENUM:
            node["enumerator"] = str(value)
        return
    if "synthetic" not in value.format_string(symbols=False, max_elements=1):
        node["value"] = str(int(value))
    target = kind.target().strip_typedefs().unqualified()
    if target.name == "char" and node.get("value") != "0":
        node["text"] = re.match("[ !#-[^-~]{0,30}", value.string("latin-1"))[0]
    elif follow and target.code == gdb.TYPE_CODE_STRUCT and target.tag not in ambiguous:
        node["children"] = members(value.dereference(), depth, False)


def members(value, depth, follow):
    nodes = []
    for field in value.type.strip_typedefs().fields():
        if field.name:
            nodes.append(describe(field.name, lambda: value[field], depth + 1, follow))
        else:
            nodes += members(value[field], depth, follow)
    return nodes


def is_variable(symbol):
    if symbol.addr_class == gdb.SYMBOL_LOC_UNRESOLVED or symbol.name.startswith("__"):
        return False
    return symbol.is_variable or symbol.is_argument or symbol.addr_class == gdb.SYMBOL_LOC_OPTIMIZED_OUT


def is_clobbered(symbol, frame):
    """Clang may leave a caller's variable in a register that the callee has since used. GDB then
    shows whatever the register holds now, which is no answer."""
    if frame.pc() == gdb.newest_frame().pc() or "clang" not in (symbol.symtab.producer or ""):
        return False
    places = gdb.execute("info address " + symbol.name, to_string=True)
    ranges = re.findall(r"Range (0x\w+)-(0x\w+): a variable in \$e[acd]x", places)
    return any(int(start, 16) < frame.pc() <= int(end, 16) for start, end in ranges)


def lacks_pieces(symbol, frame):
    """Clang leaves out the last pieces of a value when they are unknown. GDB shows them as zeros."""
    if "clang" not in (symbol.symtab.producer or "") or not symbol.type.sizeof > 4:
        return False
    pc = frame.pc() - (frame.pc() != gdb.newest_frame().pc())
    places = gdb.execute("info address " + symbol.name, to_string=True)
    for start, end, place in re.findall(r"Range (0x\w+)-(0x\w+): (.*?)(?=Range |$)", places, re.S):
        if int(start, 16) <= pc < int(end, 16):
            return 0 < sum(map(int, re.findall(r"(\d+)-byte piece", place))) < symbol.type.sizeof
    return False


def variables(frame, with_globals):
    found = {}
    try:
        block = frame.block()
    except RuntimeError:
        return [], []
    file_block = block.static_block
    while block is not None and not block.is_static:
        for symbol in filter(is_variable, block):
            if symbol.name in found:
                continue
            if is_clobbered(symbol, frame) or lacks_pieces(symbol, frame):
                found[symbol.name] = {"name": symbol.name}
            else:
                found[symbol.name] = describe(symbol.name, lambda: symbol.value(frame))
        block = None if block.function else block.superblock
    statics = filter(is_variable, file_block) if with_globals else []
    return list(found.values()), [describe(s.name, lambda: s.value(frame)) for s in statics]


def dump():
    frames = []
    frame = gdb.newest_frame()
    while frame is not None and len(frames) < MAX_FRAMES:
        # GDB makes these up from call sites; they are not on the stack.
        if frame.type() != gdb.TAILCALL_FRAME:
            frame.select()  # The lengths of arrays are read in the selected frame.
            place = frame.find_sal()
            local, statics = variables(frame, not frames)
            frames.append({
                "name": frame.name(),
                "pc": frame.pc(),
                "sp": int(frame.read_register("esp")),
                "file": os.path.basename(place.symtab.filename) if place.symtab else None,
                "line": place.line,
                "locals": local,
                "statics": statics,
            })
        # Past assembly, which has no unwind tables, GDB only guesses.
        if frames and not (frames[-1]["file"] or "").endswith((".c", ".h")):
            break
        try:
            frame = frame.older()
        except gdb.error:
            break
    print("DUMP " + json.dumps(frames), flush=True)


def visit(addresses, end):
    """Dumps at the first arrival at each address, until the machine reaches `end`."""
    points = {address: gdb.Breakpoint("*%d" % address, internal=True) for address in {*addresses, end}}
    while True:
        gdb.execute("continue", to_string=True)
        pc = gdb.newest_frame().pc()
        dump()
        points.pop(pc).delete()
        if pc == end:
            break
    for point in points.values():
        point.delete()

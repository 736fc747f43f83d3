#!/usr/bin/env python3
"""Print the values of a BUFR file as ecCodes reads them.

usage: eccodes_values.py FILE

The lines are `message,subset,descriptor,value`, in wire order and with no header or quoting.
Numbers are decimals of up to 14 digits, missing is empty, and text beyond printable ASCII is `*`.
An associated field is labelled 204000, as ecCodes does not give its width with it.
A message that ecCodes refuses gives the one line `message,0,000000,reason`.
"""
import sys
from collections import Counter
from decimal import Decimal

import eccodes
from gribapi.bindings import ffi, lib
from gribapi.gribapi import GRIB_CHECK, get_handle

ASSOCIATED_FIELD = 999999
MARKERS = {223255, 224255, 225255, 232255}


def number(value):
    if value == eccodes.CODES_MISSING_DOUBLE:
        return ""
    if value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    # ecCodes multiplies by an inexact power of ten, which spoils the last digits.
    return format(Decimal(f"{value:.14g}"), "f")


def text(octets):
    if not octets.strip(b"\xff"):
        return ""
    octets = octets.strip()
    return octets.decode() if all(32 <= octet < 127 for octet in octets) else "*"


def text_keys(handle):
    """The key of each text element, by descriptor. Reading `expandedTypes` would leak 40 MB."""
    if eccodes.codes_get_size(handle, "stringValues") == 0:
        return {}
    found = {}
    keys = eccodes.codes_bufr_keys_iterator_new(handle)
    while eccodes.codes_bufr_keys_iterator_next(keys):
        key = eccodes.codes_bufr_keys_iterator_get_name(keys)
        if key[0] == "#" and eccodes.codes_get_native_type(handle, key) is str:
            name = key.rpartition("#")[2]
            if name != "text":
                found[eccodes.codes_get_long(handle, f"{key}->code")] = name
    eccodes.codes_bufr_keys_iterator_delete(keys)
    return found


class Message:
    """ecCodes gives all values as one array; this walks its descriptors to label them."""

    def __init__(self, handle):
        self.handle = handle
        eccodes.codes_set(handle, "unpack", 1)
        self.subsets = eccodes.codes_get(handle, "numberOfSubsets")
        self.is_compressed = eccodes.codes_get(handle, "compressedData")
        self.codes = eccodes.codes_get_array(handle, "expandedCodes").tolist()
        self.text_keys = text_keys(handle)
        self.values = iter(eccodes.codes_get_array(handle, "numericValues").tolist())
        self.ranks = Counter()
        self.texts = {}

    def rows(self):
        for subset in range(self.subsets):
            if self.is_compressed:
                self.ranks.clear()
            for code, value in self.walk(0, len(self.codes), subset):
                yield f"{subset + 1},{code:06},{value}"
        if next(self.values, None) is not None:
            raise ValueError("ecCodes has more values than its descriptors explain")

    def walk(self, at, end, subset):
        while at < end:
            code = self.codes[at]
            if code == ASSOCIATED_FIELD:
                yield 204000, number(next(self.values))
            elif code // 100000 == 1:
                count, length = int(next(self.values)), code // 1000 % 100
                yield self.codes[at + 1], count
                for _ in range(count):
                    yield from self.walk(at + 2, at + 2 + length, subset)
                at += 1 + length
            elif code // 1000 == 205 or code in self.text_keys:
                next(self.values)
                yield code, self.text(self.text_keys.get(code, "text"), subset)
            elif code < 100000 or code in MARKERS:
                yield code, number(next(self.values))
            elif 203000 < code < 203255:
                at = self.codes.index(203255, at)
            elif code >= 222000:
                next(self.values)
            at += 1

    def text(self, name, subset):
        self.ranks[name] += 1
        key = f"#{self.ranks[name]}#{name}"
        if key not in self.texts:
            # The Python wrapper fails on octets beyond ASCII.
            count = ffi.new("size_t*", eccodes.codes_get_size(self.handle, key))
            found = ffi.new("char*[]", count[0])
            handle = get_handle(self.handle)
            GRIB_CHECK(lib.grib_get_string_array(handle, key.encode(), found, count))
            self.texts[key] = [text(ffi.string(found[index])) for index in range(count[0])]
        texts = self.texts[key]
        return texts[subset if len(texts) > 1 else 0]


def main(path):
    with open(path, "rb") as file:
        handles = iter(lambda: eccodes.codes_bufr_new_from_file(file), None)
        for position, handle in enumerate(handles, 1):
            try:
                rows = list(Message(handle).rows())
            except eccodes.CodesInternalError as error:
                rows = [f"0,000000,{error}"]
            sys.stdout.write("".join(f"{position},{row}\n" for row in rows))
            eccodes.codes_release(handle)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])

"""Prints what ecCodes reads in a message: `descriptor,value` for each value, subset by subset."""

import sys

import eccodes


def spelt(value, scale):
    if isinstance(value, str):
        return value.strip()
    if value in (eccodes.CODES_MISSING_LONG, eccodes.CODES_MISSING_DOUBLE):
        return ""
    text = f"{value:.{max(scale, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def values(path):
    with open(path, "rb") as file:
        message = eccodes.codes_bufr_new_from_file(file)
    eccodes.codes_set(message, "unpack", 1)
    keys = eccodes.codes_bufr_keys_iterator_new(message)
    columns = []
    while eccodes.codes_bufr_keys_iterator_next(keys):
        key = eccodes.codes_bufr_keys_iterator_get_name(keys)
        if key.startswith("#") and "->" not in key:
            code = eccodes.codes_get_string(message, key + "->code")
            scale = eccodes.codes_get_long(message, key + "->scale")
            column = eccodes.codes_get_array(message, key)
            columns.append([f"{code},{spelt(value, scale)}" for value in column])
    # A compressed column has one value if all subsets agree; otherwise each value has its own key.
    is_compressed = eccodes.codes_get(message, "compressedData")
    subsets = eccodes.codes_get(message, "numberOfSubsets") if is_compressed else 1
    eccodes.codes_release(message)
    return [column[subset % len(column)] for subset in range(subsets) for column in columns]


if __name__ == "__main__":
    print("\n".join(values(sys.argv[1])))

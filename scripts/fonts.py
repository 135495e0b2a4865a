"""Preparing the fetched Chinese font. Run as a program, it exits with 0 if WeasyPrint can print Chinese."""

import ctypes
import logging
import os
import sys
from ctypes import c_float, c_uint, c_void_p
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

from portal import fetched

_WEIGHTS = {"Regular": 400, "Bold": 700}


def fix_weights(folder: Path) -> None:
    """Replace conda-forge's variable fonts with a regular and a bold one.

    WeasyPrint would otherwise work each weight out again for every PDF, which takes twenty times as long.
    """
    harfbuzz = ctypes.CDLL(str(folder / "lib/libharfbuzz-subset.so.0"))

    def call(name: str, *arguments: Any) -> c_void_p:
        function = getattr(harfbuzz, name)
        function.restype = c_void_p
        return c_void_p(function(*arguments))

    variable = folder / "fonts/NotoSansCJKsc-VF.ttf"
    face = call("hb_face_create", call("hb_blob_create_from_file", bytes(variable)), 0)
    for style, weight in _WEIGHTS.items():
        plan = call("hb_subset_input_create_or_fail")
        size = c_uint()
        call("hb_subset_input_keep_everything", plan)
        call("hb_subset_input_pin_axis_location", plan, face, int.from_bytes(b"wght"), c_float(weight))
        if not (fixed := call("hb_subset_or_fail", face, plan)):
            raise OSError(f"{variable} is not a font that HarfBuzz can read.")
        data = call("hb_blob_get_data", call("hb_face_reference_blob", fixed), ctypes.byref(size))
        variable.with_name(f"NotoSansCJKsc-{style}.ttf").write_bytes(ctypes.string_at(data, size.value))
    for font in folder.glob("fonts/Noto*-VF.ttf"):
        font.unlink()


def prints_chinese() -> bool:
    """Whether WeasyPrint has a font for Chinese. Without one it draws boxes, and only logs a warning."""
    fetched.load_pango()
    from weasyprint import HTML

    warnings = BufferingHandler(capacity=100)
    logging.getLogger("weasyprint").addHandler(warnings)
    HTML(string="<p>交割通知单 Delivery Notice</p>").write_pdf()
    return not any(".notdef" in record.getMessage() for record in warnings.buffer)


if __name__ == "__main__":
    if not prints_chinese():
        chosen = [name for name in ("FONTCONFIG_FILE", "FONTCONFIG_PATH") if name in os.environ]
        sys.exit("No font has Chinese characters." + "".join(f" Try without {name}." for name in chosen))

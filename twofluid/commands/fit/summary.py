"""A fit in a few lines, for people."""

from ..common.summaries import Content, duration, table


def summary(c: Content) -> str:
    level = f"at {100 * c['options']['confidence']:g} %"
    rise = f"{c['tau_s']:.4g} ± {c['tau_error_s']:.2g} s" if c["tau_s"] else "not resolved"
    return table(
        f"{c['pulses']} pulses over {duration(c['span_s'])}, scatter {duration(c['rms_s'])}",
        ("size", f"{c['size']:.5g} ± {c['size_error']:.2g}"),
        ("rise time, tau", rise),
        c["tau_upper_s"] and ("upper limit", f"tau < {c['tau_upper_s']:.3g} s {level}"),
        c["friction"] and ("friction", f"B = {c['friction']:.3g}"),
        c["friction_lower"]
        and (
            "lower limit",
            f"B > {c['friction_lower']:.3g} {level}, in family {c['options']['model']}",
        ),
        ("epoch moved by", f"{c['epoch_shift_s']:+.3g} s") if c["epoch_shift_s"] else None,
        *(("assumes", text) for text in c["assumptions"]),
    )

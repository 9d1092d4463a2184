"""A small site whose web graphs are worked out on paper in the tests of the algebra."""

from datetime import datetime, timedelta

A, B = "2026-04-01", "2026-04-02"
# Each session is pages, with the seconds spent on each between them.
#
#         A: visits, view time    B                 A: usage, probability    B
#   /     3   20                  1   40     / → /a     2   2/3              1   1
#   /a    3   60 (one view)       3   10     / → /b     1   1/3
#   /b    2   none                           /a → /b    1   1
#   /c                            2   5      /a → /a                         1   1/3
#                                            /a → /c                         2   2/3
#                                            /c → /d                         1   1
#   /d                            1   none
SESSIONS = {
    A: ["/ 10 /a 60 /b", "/ 20 /a", "/ 30 /b", "/a"],
    B: ["/ 40 /a 5 /a 10 /c", "/a 15 /c 5 /d"],
}
_AGENT = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"


def write_log(path, sessions=SESSIONS, hour=9, one_visitor=False):
    """Each session is another visitor's, or all are one visitor's, an hour apart."""
    lines = []
    for day, texts in sessions.items():
        for number, text in enumerate(texts):
            client = 0 if one_visitor else number
            time = datetime.fromisoformat(f"{day}T00:00Z")
            time += timedelta(hours=hour + number * one_visitor)
            words = [*text.split(), "0"]
            for page, seconds in zip(words[::2], words[1::2], strict=True):
                lines.append(
                    f"10.{hour}.{client // 256}.{client % 256} - - [{time:%d/%b/%Y:%H:%M:%S %z}] "
                    f'"GET {page} HTTP/1.1" 200 1 "-" "{_AGENT}"\n'
                )
                time += timedelta(seconds=int(seconds))
    path.write_text("".join(lines))
    return path

"""Page requests, as the frame that ingest publishes and trails are made of."""

import polars as pl

REQUESTS = pl.Schema(
    {
        "day": pl.Date(),  # in the site's time zone
        "visitor": pl.UInt64(),  # a keyed hash of day, client address and user agent
        "time": pl.Int64(),  # whole seconds since 1970, UTC
        "offset": pl.Int64(),  # of the line, in bytes, in its uncompressed file
        "page": pl.String(),
        "status": pl.Int16(),
        "referrer_host": pl.String(),  # "" for none; the site's name for one of its own pages
        "referrer_path": pl.String(),  # no query; for the site's own pages, the page
        "browser": pl.String(),  # family, such as "Firefox"
        "device": pl.String(),  # desktop, mobile, tablet, bot or other
        "group": pl.String(),  # ANONYMOUS, SIGNED_IN, or a group named in the settings
    }
)
"""No column holds nulls."""

IDENTITY = ("visitor", "time", "offset", "page")
"""What tells a day's requests apart. It is also the order of a trail."""

ROBOT = "FootfallBot"  # how Footfall names itself when it fetches pages

ANONYMOUS = "anonymous"
SIGNED_IN = "signed-in"

IS_VIEW = pl.col("status").is_in([200, 304])

import pytest

from footfall.ingest.formats.parser import Parser
from footfall.model.errors import FootfallError
from tests.ingest.formats import writers as w
from tests.ingest.formats.parsing import block, fields, parse

HIT = w.Hit()
LINE = w.combined(HIT)
REST = LINE.partition(" - -")[2]


@pytest.mark.parametrize(
    ("front", "behind", "expected"),
    [
        ("[2001:DB8:0::1]:443 - -", "", ("2001:db8::1", "-", None, None)),
        ("fe80::1%eth0 - Ada L", "", ("fe80::1", "Ada L", None, None)),
        ("::ffff:192.0.2.1 - -", ' "-"', ("192.0.2.1", "-", None, None)),
        ("192.0.2.1:80 - -", ' "x, 10.0.0.1" 3', ("192.0.2.1", "-", None, "x, 10.0.0.1")),
        ("Example.ORG.:80 pc.lan - Ada L", "", ("pc.lan", "Ada L", "example.org", None)),
        ("_ 192.0.2.1 - -", "", ("192.0.2.1", "-", None, None)),
        ("10.0.0.9:80 192.0.2.1 - -", "", ("192.0.2.1", "-", None, None)),
        ("192.0.2.1, ::2, 10.0.0.1 - -", "", ("10.0.0.1", "-", None, "192.0.2.1, ::2")),
        ('a.org "192.0.2.1, ::2" ::1 - -', "", ("::1", "-", "a.org", "192.0.2.1, ::2")),
        ("192.0.2.1, ::2 10.0.0.1 - -", "", ("10.0.0.1", "-", None, "192.0.2.1, ::2")),
        ("::1 - -", ' 7 "web" "http://10.0.0.1:80" 1ms', ("::1", "-", None, None)),
    ],
)
def test_who_asked_and_for_which_host_is_spelled_one_way(front, behind, expected):
    assert fields(front + REST + behind, "address", "user", "host", "forwarded") == expected


@pytest.mark.parametrize(
    "time",
    [
        *('"2026-04-01T09:00:00Z"', '"2026-04-01 06:30:00.999-0230"', '"2026-04-01T11:00:00+02"'),
        *('"01/Apr/2026:14:45:00 +0545"', "1775034000.9", '"1775034000999"', "1.7750340009e+09"),
    ],
)
def test_json_may_spell_its_time_in_many_ways(time):
    line = f'{{"time" : {time}, "request": "GET /\\x22 HTTP/1.1", "status": 200}}'
    assert fields(line, "time", "target") == (HIT.time, '/"')


def test_prefetches_are_marked():
    caddy = w.caddy(HIT).replace('"Accept":', '"Sec-Purpose":["prefetch;prerender"],"Accept":')
    lines = [caddy, f'{LINE} "prefetch"', LINE, f'{LINE} "-" [prefetch-svc]', w.caddy(HIT)]
    assert parse(lines)["prefetch"].to_list() == [True, True, False, False, False]


def test_other_records_are_told_from_damaged_requests():
    others = [
        "#Software: IIS",
        '{"level":"info","ts":1775034000,"msg":"serving"}',
        w.caddy(HIT).replace("http.log.access", "http.log.error"),
        w.docker("/docker-entrypoint.sh: ready"),
        w.syslog("Proxy web started."),
        '2026/04/01 09:00:00 [error] 7#7: *1 failed, request: "GET / HTTP/1.1"',
    ]
    damaged = [
        *("junk", w.caddy(HIT)[:-1], w.caddy(HIT)[:99] + w.caddy(HIT), w.docker(LINE)[:-9]),
        *(w.syslog(LINE[:-9]), w.cri(LINE).replace(" F ", " P ")),
        w.docker(LINE + " x" * 9000).replace(r"\n", ""),
    ]
    parsed = parse(others + damaged)
    assert parsed["time"].null_count() == parsed.height
    assert parsed["other"].to_list() == [True] * len(others) + [False] * len(damaged)


def test_fields_may_change_within_a_block_and_survive_a_restart():
    lines = [
        "#Fields: date time c-ip cs-uri-stem sc-status",
        "2026-04-01 09:00:00 192.0.2.1 /a 404",
        "#Fields: time date cs-uri-stem c-ip sc-status",
        "09:00:00 2026-04-01 /b 192.0.2.1 200",
        LINE,
        "09:00:00 2026-04-01 /c 192.0.2.1 200",
    ]
    for cut in range(len(lines) + 1):
        first = Parser()
        targets = [*parse(lines[:cut], parser=first)["target"]]
        targets += parse(lines[cut:], parser=Parser(context=first.context))["target"].to_list()
        assert targets == [None, "/a", None, "/b", HIT.target, "/c"]


def test_the_formats_seen_are_named():
    parse([w.docker(w.ingress(HIT))], parser=(parser := Parser()))
    parse([w.caddy(HIT)], parser=parser)
    assert parser.name == "ingress-nginx in Docker, Caddy JSON"


@pytest.mark.parametrize("format", ["combined", "haproxy", "cloudfront", "caddy", "own_nginx"])
def test_a_cut_line_is_whole_only_if_it_reads_as_the_whole_one(format):
    *before, line = w.lines_of([HIT, HIT], format)
    expected = parse(before, parser=(parser := Parser(w.LOG_FORMATS.get(format))))[-1].drop("text")
    cuts = block(line[:end] for end in range(1, len(line) + 1))
    for cut in parser.parse(cuts).drop_nulls("time").iter_slices(1):
        if not cut.drop("text").equals(expected):
            assert not parser.is_whole(cut.select("text"), block(before)), cut["text"][0]
    # CloudFront's line ends in its host here, which might go on.
    assert parser.is_whole(block([line]), block(before)) == (format != "cloudfront")


NGINX = '$status $remote_addr $remote_user [$time_local] "$request" "$http_user_agent"'
APACHE = r"%>s %h %u %t \"%r\" \"%{User-Agent}i\""


@pytest.mark.parametrize(
    "pasted",
    [
        NGINX,
        f"'{NGINX}'",
        f"main '{NGINX}';",
        f"  # ours\n log_format  main escape=default '{NGINX[:21]}'\r\n\t'{NGINX[21:]}' ;\n",
        'log_format main "' + NGINX.replace('"', r"\"").replace("$status", "${status}") + '";',
        APACHE,
        APACHE.replace("\\", ""),
        f'"{APACHE}"',
        f'LogFormat "{APACHE[:7]}\\\n{APACHE[7:]}" mine',
        f'CustomLog logs/access.log "{APACHE}"',
    ],
)
def test_a_format_is_understood_however_it_is_pasted(pasted):
    line = f'404 ::1 Ada L [{HIT.local}] "GET /a HTTP/2.0" "A \\"b\\""'
    found = fields(line, "status", "user", "time", "target", "agent", log_format=pasted)
    assert found == (404, "Ada L", HIT.time, "/a", 'A "b"')


def test_a_pasted_format_needs_no_quotes_around_its_values():
    pasted = "$remote_addr $msec $request $status $http_user_agent $request_time"
    line = "::1 1775034000.1 GET /a HTTP/1.1 200 A b (c) 0.1"
    assert fields(line, "target", "agent", log_format=pasted) == ("/a", "A b (c)")


def test_a_pasted_format_may_be_json():
    pasted = """log_format j escape=json '{"t":"$msec","c":"$remote_addr","m":"$request_method",'
        '"u":"$uri$is_args$args","s":$status}';"""
    line = '{"t":"1775034000.1","c":"::1","m":"GET","u":"/\\u00e9?x","s":200}'
    assert fields(line, "time", "target", log_format=pasted) == (HIT.time, "/é?x")


@pytest.mark.parametrize(
    ("pasted", "message"),
    [
        (NGINX.replace("time_local", "time_locl"), r"no time .*\$time_locl"),
        ("%h %t %>s", "no URL .* no method"),
        (f"{APACHE} %J", "%J"),
        ("%h %{%H:%M}t %r %s", "no year"),
        ("%h %{%F %T %Q}t %r %s", "%Q"),
        (f"log_format main '{NGINX}", "not closed"),
        ("combined", "no nginx"),
    ],
)
def test_a_wrong_format_is_refused_with_its_fault(pasted, message):
    with pytest.raises(FootfallError, match=message):
        Parser(pasted)


def test_wide_characters_do_not_shift_the_fields_behind_them():
    record = '{"note":"é😀é😀","time":1775034000,"request":"GET /é HTTP/1.1","status":200}'
    assert fields(record, "time", "target", "status") == (HIT.time, "/é", 200)
    assert fields(f"a.org ::1 - 😀é{REST}", "time", "user") == (HIT.time, "😀é")

"""The same request as each server writes it, and the envelopes around a line."""

import json
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from urllib.parse import quote

NEPAL = timezone(timedelta(hours=5, minutes=45))


@dataclass(frozen=True)
class Hit:
    address: str = "192.0.2.1"
    time: int = 1775034000
    method: str = "GET"
    target: str = "/a?b=1&c=2"
    status: int = 200
    referrer: str = "https://example.net/from"
    agent: str = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0"
    host: str = "example.org"

    def at(self, layout, zone=UTC):
        return datetime.fromtimestamp(self.time, zone).strftime(layout)

    @property
    def local(self):
        return self.at("%d/%b/%Y:%H:%M:%S %z", NEPAL)

    @property
    def iso(self):
        return self.at("%Y-%m-%dT%H:%M:%S")

    @property
    def request(self):
        return f"{self.method} {self.target} HTTP/1.1"

    @property
    def path(self):
        return self.target.partition("?")[0]

    @property
    def query(self):
        return self.target.partition("?")[2]

    @property
    def socket(self):
        return f"[{self.address}]:50123" if ":" in self.address else f"{self.address}:50123"


def escaped(text, prefix=r"\x", special='"\\'):
    if text.isascii() and not any(c in text for c in special):
        return text
    return "".join(
        f"{prefix}{b:02X}" if b > 126 or chr(b) in special else chr(b) for b in text.encode()
    )


def like_go(record):
    return json.dumps(record, separators=(",", ":")).replace("&", r"\u0026")


def combined(h):
    return (
        f'{h.address} - - [{h.local}] "{h.request}" {h.status} 512'
        f' "{h.referrer}" "{escaped(h.agent)}"'
    )


def apache_vhost(h):
    agent = h.agent.replace("\\", "\\\\").replace('"', '\\"')
    return (
        f'{h.host}:443 {h.address} - - [{h.local}] "{h.request}" {h.status} -'
        f' "{h.referrer}" "{agent}"'
    )


def ingress(h):
    return f"{combined(h)} 91 0.001 [shop-web-80] [] 10.1.0.5:8080 512 0.001 {h.status} 5f0c1d"


def traefik(h):
    return f'{combined(h)} 17 "web@docker" "http://10.1.0.5:8080" 2ms'


def haproxy(h):
    headers = "|".join(escaped(v, "#", '"#{|}\\') for v in (h.host, h.referrer, h.agent))
    return (
        f"{h.address}:50123 [{h.at('%d/%b/%Y:%H:%M:%S')}.731] https~ web/node1 0/0/1/2/3"
        f' {h.status} 512 - - ---- 1/1/0/0/0 0/0 {{{headers}}} "{h.request}"'
    )


def iis(h):
    return (
        f"{h.at('%Y-%m-%d %H:%M:%S')} 10.1.0.5 {h.method} {h.path} {h.query or '-'} 443 -"
        f" {h.address} {h.agent.replace(' ', '+')} {h.referrer} {h.host} {h.status} 15"
    )


def cloudfront(h):
    path, query, referrer, agent = (
        quote(v, safe="/:;()&=+,?") for v in (h.path, h.query or "-", h.referrer, h.agent)
    )
    return (
        f"{h.at('%Y-%m-%d')}\t{h.at('%H:%M:%S')}\tFRA2\t512\t{h.address}\t{h.method}"
        f"\td1.cloudfront.net\t{path}\t{h.status}\t{referrer}\t{agent}\t{query}\t-\tHit\t{h.host}"
    )


def elb(h):
    return (
        f"{h.iso}.731000Z web {h.address}:50123 10.1.0.5:80 0.001 0.002 0.000 {h.status} 200 91 512"
        f' "{h.method} https://{h.host}:443{h.target} HTTP/1.1" "{escaped(h.agent)}" AES TLSv1.2'
    )


def alb(h):
    return (
        f"h2 {elb(h)} arn:aws:elasticloadbalancing:eu-west-1:1:targetgroup/web/1"
        f' "Root=1-5f0c" "{h.host}" "-" 0 {h.iso}.728000Z "forward" "-" "-" "10.1.0.5:80" "200"'
    )


def s3(h):
    return (
        f"{'7a' * 32} site [{h.at('%d/%b/%Y:%H:%M:%S %z')}] {h.address} - 3E57 WEBSITE.GET.OBJECT"
        f' {h.path[1:] or "-"} "{h.request}" {h.status} - 512 512 7 6 "{h.referrer}" "{h.agent}"'
        f" - aG9zdA== - - - {h.host} - - -"
    )


def caddy(h):
    headers = {"Accept": ["text/html"], "User-Agent": [h.agent], "Accept-Encoding": ["gzip, br"]}
    headers |= {"Referer": [h.referrer]} if h.referrer != "-" else {}
    request = {"remote_ip": h.address, "remote_port": "50123", "client_ip": h.address}
    request |= {"proto": "HTTP/2.0", "method": h.method, "host": h.host, "uri": h.target}
    request |= {"headers": headers, "tls": {"version": 772, "server_name": h.host}}
    record = {"level": "info", "ts": h.time + 0.731, "logger": "http.log.access.log0"}
    record |= {"msg": "handled request", "request": request, "user_id": "", "duration": 0.002}
    return like_go(record | {"size": 512, "status": h.status, "resp_headers": {"Server": ["C"]}})


def traefik_json(h):
    record = {"ClientAddr": h.socket, "ClientUsername": "-", "DownstreamStatus": h.status}
    record |= {"OriginStatus": 0, "RequestHost": h.host, "RequestMethod": h.method}
    record |= {"RequestPath": h.target, "ServiceURL": {"Host": "10.1.0.5:8080", "Path": ""}}
    record |= {"StartUTC": f"{h.iso}.731000123Z", "request_Referer": h.referrer}
    return like_go(record | {"request_User-Agent": h.agent, "time": "2030-01-01T00:00:00Z"})


def cloudflare(h):
    record = {"ClientIP": h.address, "ClientRequestHost": h.host, "ClientRequestMethod": h.method}
    record |= {"ClientRequestURI": h.target, "ClientRequestReferer": h.referrer.strip("-")}
    record |= {"ClientRequestUserAgent": h.agent, "EdgeStartTimestamp": h.time * 10**9 + 999999999}
    return like_go(record | {"EdgeResponseStatus": h.status, "RayID": "5f0c1d"})


def nginx_json(h):
    record = {"time_iso8601": h.at("%Y-%m-%dT%H:%M:%S+05:45", NEPAL), "remote_addr": h.address}
    record |= {"remote_user": "", "request": h.request, "status": str(h.status), "host": h.host}
    record |= {"http_referer": h.referrer.strip("-"), "http_user_agent": h.agent}
    return json.dumps(record, ensure_ascii=False)


def own_nginx(h):
    return (
        f'{h.time}.731|{h.status}|{h.address}|{h.method} https://{h.host}{h.target}|rt=0.002 "'
        f'{escaped(h.agent)}" "{h.referrer}"'
    )


def own_apache(h):
    return (
        f"{h.at('%Y-%m-%d %H:%M:%S.731 %z', NEPAL)}\t{h.host} {h.address} {h.method} {h.target}"
        f' {h.status} "{h.referrer}" "{escaped(h.agent)}" 1500'
    )


def docker(line):
    return like_go({"log": f"{line}\n", "stream": "stdout", "time": "2030-01-01T00:00:00.1Z"})


def cri(line):
    return f"2030-01-01T00:00:00.123456789Z stdout F {line}"


def syslog(line):
    return f"Jan  1 00:00:00 web1 server[812]: {line}"


def syslog_5424(line):
    return f'<190>1 2030-01-01T00:00:00+01:00 web1 server 812 - [meta n="1"] {line}'


FORMATS = {
    write.__name__: write
    for write in (
        *(combined, apache_vhost, ingress, traefik, haproxy, iis, cloudfront, alb, elb, s3),
        *(caddy, traefik_json, cloudflare, nginx_json, own_nginx, own_apache),
    )
}
ENVELOPES = {"bare": str} | {wrap.__name__: wrap for wrap in (docker, cri, syslog, syslog_5424)}
WITHOUT_REFERRERS = ("alb", "elb")
HEADERS = {
    "iis": [
        "#Version: 1.0",
        "#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query s-port cs-username c-ip"
        " cs(User-Agent) cs(Referer) cs-host sc-status time-taken",
    ],
    "cloudfront": [
        "#Fields: date time x-edge-location sc-bytes c-ip cs-method cs(Host) cs-uri-stem sc-status"
        " cs(Referer) cs(User-Agent) cs-uri-query cs(Cookie) x-edge-result-type x-host-header"
    ],
}
LOG_FORMATS = {
    "own_nginx": """log_format timed '$msec|$status|$remote_addr|'
        '$request_method $scheme://$host$request_uri|'  # the whole URL
        'rt=$request_time "$http_user_agent" "$http_referer"';""",
    "own_apache": r'LogFormat "%{%F %T}t.%{msec_frac}t %{%z}t\t%v %a %m %U%q %>s \"%{Referer}i\"'
    r' \"%{User-agent}i\" %D" timed',
}


def lines_of(hits, format, envelope="bare"):
    wrap = ENVELOPES[envelope]
    yield from map(wrap, HEADERS.get(format, []))
    yield from map(wrap, map(FORMATS[format], hits))

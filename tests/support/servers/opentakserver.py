"""OpenTAKServer, with the PostgreSQL, RabbitMQ and nginx that it needs."""

import json
import secrets
import shutil
from pathlib import Path

from .premises import Premises

LOOPBACK = "127.0.0.1"

# With a PID namespace each, even what a service leaves in the background ends with it.
CONTAINED = ["unshare", "--ipc", "--pid", "--mount-proc", "--kill-child"]

# Its own start-up, with an account added half way.
_MAIN = """
import sys
from opentakserver import app as ots
host, user, password = sys.argv[1:]
app = ots.create_app(cli=False)
with app.test_request_context(base_url=f"https://{host}"):
    ots.db.session.add(ots.Icon(filename="none"))  # an empty table starts a download of icons
    users = app.security.datastore
    role = users.find_or_create_role(name="user", permissions={"user-read", "user-write"})
    users.create_user(username=user, password=ots.hash_password(password), roles=[role])
    ots.db.session.commit()
    ots.CertificateAuthority(ots.logger, app).issue_certificate(user)
ots.main(app)
"""

# It calls pika, which is not thread-safe, from two threads. On a busy machine that leaves some
# clients, of any make, with their pings answered and nothing else carried. So this one change to
# the server hands each such call to pika's own thread.
_STREAM = """
from pika.channel import Channel
from opentakserver.eud_handler.eud_handler import main
def handed_over(method):
    def call(channel, *words, **options):
        loop = channel.connection.ioloop
        loop.add_callback_threadsafe(lambda: method(channel, *words, **options))
    return call
for name in ("queue_declare", "queue_bind", "basic_consume", "basic_publish", "queue_unbind",
             "close"):
    setattr(Channel, name, handed_over(getattr(Channel, name)))
main()
"""

# Succeeds once the process that routes events is reading its queue.
_ROUTER_READY = """
import pika, sys
channel = pika.BlockingConnection(pika.ConnectionParameters("127.0.0.1")).channel()
sys.exit(not channel.queue_declare("cot_parser", passive=True).method.consumer_count)
"""

# The port for enrolment, as its installer sets that up.
_NGINX = """
daemon off; master_process off; pid nginx.pid;
events {{}}
http {{
  access_log logs/nginx-access.log;
  client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
  uwsgi_temp_path tmp; scgi_temp_path tmp;
  ssl_protocols TLSv1.2 TLSv1.3;
  ssl_certificate {keys}/opentakserver.pem;
  ssl_certificate_key {keys}/opentakserver.nopass.key;
  proxy_http_version 1.1;
  proxy_set_header Host $host;
  proxy_set_header X-Forwarded-For $remote_addr;
  server {{
    listen 8446 ssl;
    location /Marti/api/tls {{ proxy_pass http://127.0.0.1:8081; }}
    location / {{ return 404; }}
  }}
}}
"""


def _as(user):
    return ["setpriv", f"--reuid={user}", f"--regid={user}", "--init-groups", "--pdeathsig=keep"]


class OpenTakServer(Premises):
    user, password = "tester", "tester-password"
    port, tls_name = 8089, "opentakserver"

    def __init__(self):
        super().__init__("opentakserver")
        self.connect = f"{self.address}:{self.port}:ssl"

    def set_up(self):
        self._start_rabbitmq()
        self._start_postgres()
        authority = self._configure() / "ca"
        self.wait(5672)
        python = self.programs / "python"
        self.spawn("api", *CONTAINED, python, "-c", _MAIN, self.address, self.user, self.password)
        self.wait(8081)

        self.spawn("router", *CONTAINED, self.programs / "cot_parser")
        self.spawn("stream", *CONTAINED, python, "-c", _STREAM, "--ssl")
        keys = authority / "certs/opentakserver"
        (self.folder / "nginx.conf").write_text(_NGINX.format(keys=keys))
        self.spawn("nginx", "nginx", "-e", "stderr", "-p", self.folder, "-c", "nginx.conf")
        is_routing = lambda: self.attempt(python, "-c", _ROUTER_READY).returncode == 0  # noqa: E731
        self.wait(self.port, 8446, until=is_routing)

        # Enrolling overwrites the originals.
        client = shutil.copytree(authority / "certs" / self.user, self.folder / "client")
        self.packages = [client / f"{self.user}_CONFIG{kind}.zip" for kind in ("", "_iTAK")]
        self.certificate = keys / "opentakserver.pem"
        self.client_files = (
            client / f"{self.user}.pem",
            client / f"{self.user}.nopass.key",
            authority / "ca.pem",
        )
        return self

    def _configure(self):
        data = self.variables["OTS_DATA_FOLDER"] = self.subfolder("ots")
        (data / "logs").symlink_to(self.logs)
        # These are random by default, but all of its processes must agree.
        shared = ("SECRET_KEY", "SECURITY_PASSWORD_SALT", "OTS_NODE_ID")
        config = {
            "SQLALCHEMY_DATABASE_URI": f"postgresql+psycopg://ots@{LOOPBACK}/postgres",
            "OTS_LISTENER_ADDRESS": LOOPBACK,
            "OTS_STREAMING_INTERFACE": self.address,
            **{key: secrets.token_hex(16) for key in shared},
            # No feeds, plugins, video, online maps or mail.
            "JOBS": [],
            "OTS_ENABLE_PLUGINS": False,
            "OTS_MEDIAMTX_ENABLE": False,
            "OTS_PROFILE_MAP_SOURCES": False,
            "OTS_ENABLE_EMAIL": False,
        }
        (data / "config.yml").write_text(json.dumps(config))
        return data

    def _start_rabbitmq(self):
        home = self.subfolder("rabbitmq", "rabbitmq")
        (config := home / "rabbitmq.conf").write_text(f"listeners.tcp.1 = {LOOPBACK}:5672\n")
        config.chmod(0o644)
        self.spawn(
            "rabbitmq",
            *(*CONTAINED, *_as("rabbitmq"), "/usr/lib/rabbitmq/bin/rabbitmq-server"),
            cwd=home,
            HOME=home,
            RABBITMQ_NODENAME="rabbit@localhost",
            RABBITMQ_LOGS="-",
            RABBITMQ_CONFIG_FILE=config,
            RABBITMQ_CONF_ENV_FILE=home / "none",
            RABBITMQ_ADVANCED_CONFIG_FILE=home / "none.config",
            RABBITMQ_ENABLED_PLUGINS_FILE=home / "plugins",
            RABBITMQ_MNESIA_BASE=home,
            RABBITMQ_LOG_BASE=home,
            ERL_EPMD_ADDRESS=LOOPBACK,
            ERL_AFLAGS="+sbwt none -kernel inet_dist_use_interface {127,0,0,1}",
        )

    def _start_postgres(self):
        programs = Path("/usr/lib/postgresql/15/bin")
        data, user = self.subfolder("postgres", "postgres"), _as("postgres")
        self.run(*user, programs / "initdb", "--no-sync", "--auth=trust", "--username=ots", data)
        self.spawn(
            "postgres",
            *(*CONTAINED, *user, programs / "postgres", "-D", data, "-h", LOOPBACK, "-k", ""),
            *("--fsync=off", "--dynamic_shared_memory_type=mmap"),
        )
        probe = [programs / "pg_isready", "-h", LOOPBACK, "-U", "ots", "-d", "postgres"]
        self.wait(5432, until=lambda: self.attempt(*probe).returncode == 0)

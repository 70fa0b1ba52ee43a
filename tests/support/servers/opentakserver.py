"""OpenTAKServer, with the PostgreSQL, RabbitMQ and nginx that it needs."""

import json
import secrets
import shutil
from pathlib import Path

from .premises import Premises

LOOPBACK = "127.0.0.1"

# With a PID namespace each, even what a service leaves in the background ends with it.
CONTAINED = ["unshare", "--ipc", "--pid", "--mount-proc", "--kill-child"]

# Its own start-up, with the accounts and their channels added half way.
_MAIN = """
import json, sys
from opentakserver import app as ots
from opentakserver.models.GroupUser import GroupUser
host, accounts, password = sys.argv[1:]
app = ots.create_app(cli=False)
with app.test_request_context(base_url=f"https://{host}"):
    ots.db.session.add(ots.Icon(filename="none"))  # an empty table starts a download of icons
    users = app.security.datastore
    role = users.find_or_create_role(name="user", permissions={"user-read", "user-write"})
    ots.create_default_groups(app)
    for name, channels in json.loads(accounts).items():
        user = users.create_user(username=name, password=ots.hash_password(password), roles=[role])
        for channel in channels:
            if not (group := ots.db.session.query(ots.Group).filter_by(name=channel).first()):
                group = ots.Group()
                group.name, group.type = channel, group.SYSTEM
                ots.db.session.add(group)
                ots.db.session.flush()
            for way in (group.IN, group.OUT):
                ots.db.session.add(GroupUser(user_id=user.id, group_id=group.id, direction=way))
        ots.db.session.commit()
        ots.CertificateAuthority(ots.logger, app).issue_certificate(name)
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

# The ports for enrolment and for the rest of the API, as its installer sets them up.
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
  server {{
    listen 8443 ssl;
    ssl_client_certificate {authority}/ca.pem;
    ssl_verify_client on;
    location /Marti/api/tls {{ return 404; }}
    location /Marti {{
      proxy_pass http://127.0.0.1:8081;
      proxy_set_header X-Ssl-Cert $ssl_client_escaped_cert;
      proxy_set_header Host $host;
    }}
  }}
}}
"""


def _as(user):
    return ["setpriv", f"--reuid={user}", f"--regid={user}", "--init-groups", "--pdeathsig=keep"]


class OpenTakServer(Premises):
    user, password = "tester", "tester-password"
    port, tls_name = 8089, "opentakserver"

    def __init__(self, accounts=None):
        """`accounts` gives the channels of further accounts, by their names. `user` has none."""
        super().__init__("opentakserver")
        self._accounts = {self.user: [], **(accounts or {})}
        self.connect = f"{self.address}:{self.port}:ssl"

    def set_up(self):
        self._start_rabbitmq()
        self._start_postgres()
        authority = self._configure() / "ca"
        self.wait(5672)
        python, accounts = self.programs / "python", json.dumps(self._accounts)
        self.spawn("api", *CONTAINED, python, "-c", _MAIN, self.address, accounts, self.password)
        self.wait(8081)

        self.spawn("router", *CONTAINED, self.programs / "cot_parser")
        self.spawn("stream", *CONTAINED, python, "-c", _STREAM, "--ssl")
        keys = authority / "certs/opentakserver"
        (self.folder / "nginx.conf").write_text(_NGINX.format(keys=keys, authority=authority))
        self.spawn("nginx", "nginx", "-e", "stderr", "-p", self.folder, "-c", "nginx.conf")
        is_routing = lambda: self.attempt(python, "-c", _ROUTER_READY).returncode == 0  # noqa: E731
        self.wait(self.port, 8443, 8446, until=is_routing)

        # Enrolling overwrites the originals.
        self._issued = shutil.copytree(authority, self.folder / "issued")
        self.packages = [self.package_of(self.user, kind) for kind in ("", "_iTAK")]
        self.certificate = keys / "opentakserver.pem"
        self.client_files = self.files_of(self.user)
        return self

    def package_of(self, account, kind=""):
        return self._issued / f"certs/{account}/{account}_CONFIG{kind}.zip"

    def files_of(self, account):
        """An account's certificate, its key and the authority's certificate."""
        own = self._issued / "certs" / account
        return own / f"{account}.pem", own / f"{account}.nopass.key", self._issued / "ca.pem"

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

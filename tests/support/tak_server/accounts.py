"""Who may use which channels, and what the server remembers of each certificate."""

from dataclasses import dataclass

# The directions of a channel: an account sends to `IN`, and receives from `OUT`.
IN, OUT = "IN", "OUT"

DEFAULT_CHANNEL = "__ANON__"


class Account:
    """`rights` are pairs of a channel and a direction. `active` are the pairs that it chose."""

    def __init__(self, channels=(DEFAULT_CHANNEL,), receive_only=()):
        self.rights = [(channel, direction) for channel in channels for direction in (IN, OUT)]
        self.rights += [(channel, OUT) for channel in receive_only]
        has_a_choice = len(channels) + len(receive_only) > 1
        self.active = set() if has_a_choice else set(self.rights)

    def active_channels(self):
        return {channel for channel, _ in self.active}


@dataclass(frozen=True)
class Holder:
    """The holder of a certificate. Only an enrolled certificate has a `client_uid`."""

    account: Account
    client_uid: str | None = None
    is_channel_aware: bool = False

    def rights_in_use(self):
        """The account's choice does not bind a certificate that is not channel-aware."""
        return self.account.active if self.is_channel_aware else set(self.account.rights)

    def channels(self, direction):
        return {channel for channel, way in self.rights_in_use() if way == direction}

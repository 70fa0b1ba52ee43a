"""Loaded by schemathesis. It stands in for one of its checks, which cannot apply everywhere."""

import schemathesis
from schemathesis.specs.openapi.checks import positive_data_acceptance


@schemathesis.check
def valid_requests_are_accepted(context, response, case):
    # No schema can say that a string is CoT, and schemathesis cannot open a WebSocket.
    if case.media_type != "application/xml" and case.path != "/v1/tak/stream":
        return positive_data_acceptance(context, response, case)

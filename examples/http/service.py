"""A density service on this machine alone, with the standard library: python service.py [PORT]

It takes pressure in kPa, and wants the token that the environment variable DENSITY_TOKEN holds.
"""

import hmac
import json
import math
import os
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


def correction(rho15, t, kpa):
    """Formulas (1) to (3) of GOST 8.602."""
    growth = 613.97226 / rho15**2 * (t - 15)
    gamma = 1e-6 * math.exp(-1.62080 + 0.00021592 * t + (0.87096e6 + 4.2092e3 * t) / rho15**2)
    return math.exp(-growth * (1 + 0.8 * growth)) / (1 - gamma * kpa)


def line_density(density, t, kpa):
    return density * correction(density, t, kpa)


def base_density(density, t, kpa):
    rho15 = density
    for _ in range(12):
        rho15 = density / correction(rho15, t, kpa)
    return rho15


ROUTES = {"/v1/line-density": line_density, "/v1/base-density": base_density}


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_POST(self):
        status, document = self.answer(self.rfile.read(int(self.headers.get("Content-Length", 0))))
        body = json.dumps(document).encode()
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def answer(self, body):
        if not hmac.compare_digest(self.headers.get("Authorization", "").encode(), self.server.authorization):
            return 401, {"error": "wrong token"}
        if self.path not in ROUTES:
            return 404, {"error": "no such path"}
        try:
            request = json.loads(body)
            density, t, kpa = request["density"], request["conditions"]["celsius"], request["conditions"]["kpa"]
            if not (760 <= density <= 914 and 0 <= t <= 100 and 0 <= kpa <= 10_300):
                return 422, {"error": "out of range"}
        except (ValueError, KeyError, TypeError):
            return 400, {"error": "give density, conditions.celsius and conditions.kpa"}
        return 200, {"result": {"density": ROUTES[self.path](density, t, kpa)}}

    def log_message(self, *_):
        pass


if __name__ == "__main__":
    token = os.environ.get("DENSITY_TOKEN") or sys.exit("Set DENSITY_TOKEN first.")
    with ThreadingHTTPServer(("127.0.0.1", int(sys.argv[1]) if sys.argv[1:] else 8602), Handler) as server:
        server.authorization = f"Bearer {token}".encode()
        print(f"http://127.0.0.1:{server.server_port}", flush=True)
        server.serve_forever()

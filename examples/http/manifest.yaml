# Set DENSITY_TOKEN to any word, and start the service first: python service.py
adapter: http
name: Example service
version: "1.0"
url: http://127.0.0.1:8602/v1
token_env: DENSITY_TOKEN
files: [service.py]
standards: [gost-8.602]
units:
  pressure: kPa
value: result.density
error: error
operations:
  density_at:
    path: line-density
    json: {density: "{rho15}", conditions: {celsius: "{t}", kpa: "{p}"}}
  density_to_15:
    path: base-density
    json: {density: "{rho}", conditions: {celsius: "{t}", kpa: "{p}"}}

"""The local page: a front end over discovery, `carry_out`, sheets and the evidence. It judges nothing itself."""

"""A .NET assembly is named by its manifest."""

from conformance.adapters.kinds import AdapterKind, Project, Starter

KINDS = [
    AdapterKind(
        name="dotnet",
        opener=f"{__package__}.adapter:DotnetAdapter",
        manifest=f"{__package__}.adapter:Manifest",
        discover=f"{__package__}.discover:discover",
        discovers=(".dll", ".exe"),
        starters=(Starter("dotnet", lambda: Project("oilcert_dotnet.yaml"), ("assembly", ".net")),),
        order=3,
    )
]

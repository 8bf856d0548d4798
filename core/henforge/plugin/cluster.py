"""For an application that works on a Dask cluster. Importing this does not import Dask."""

from henforge._running.cluster.connection import Cluster, connected
from henforge._running.cluster.plugin_code import PluginCode
from henforge._running.cluster.shipping import received

__all__ = ["Cluster", "PluginCode", "connected", "received"]

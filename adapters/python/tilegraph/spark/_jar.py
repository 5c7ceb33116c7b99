"""Compiles DefaultSource.java with the Janino compiler that Spark includes, so no JDK is needed."""

import importlib.resources
import zipfile
from pathlib import Path
from typing import Any

from pyspark.core.files import SparkFiles

from ..errors import NotSupportedError


def add_jar(spark: Any) -> None:
    # Spark deletes this directory when the application ends.
    jar_path = Path(SparkFiles.getRootDirectory()) / "tilegraph" / "tilegraph-spark.jar"
    if not jar_path.exists():
        compiler = spark._jvm.org.codehaus.janino.SimpleCompiler()
        compiler.cook((importlib.resources.files(__package__) / "DefaultSource.java").read_text())
        jar_path.parent.mkdir(exist_ok=True)
        with zipfile.ZipFile(jar_path.with_suffix(".tmp"), "w") as jar:
            for class_name, bytecode in compiler.getBytecodes().items():
                jar.writestr(class_name.replace(".", "/") + ".class", bytecode)
        jar_path.with_suffix(".tmp").rename(jar_path)
    _find_class_loader(spark._jvm).addURL(spark._jvm.java.net.URL(jar_path.as_uri()))


def _find_class_loader(jvm: Any) -> Any:
    """Returns the driver's loader of --jars. ADD JAR would serve only the calling thread."""
    mutable_class = jvm.java.lang.Class.forName("org.apache.spark.util.MutableURLClassLoader")
    found = None
    loader = jvm.java.lang.Thread.currentThread().getContextClassLoader()
    while loader is not None:
        found = loader if mutable_class.isInstance(loader) else found
        loader = loader.getParent()
    if found is None:
        raise NotSupportedError("the driver's JVM was not started by spark-submit or pyspark")
    return found

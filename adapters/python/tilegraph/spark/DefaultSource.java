// The format "tilegraph". It plans queries on the driver, and leaves all data to the Python data
// sources of _sources.py. It supplies what Spark 4.1's Python API lacks: a shuffle before a write,
// the default save mode, column pruning, and separate filters for each scan of one DataFrame.
// Janino compiles it, so it has no lambdas and no type arguments.

package tilegraph;

import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.SQLContext;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.sources.*;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.StructType;
import scala.collection.immutable.Map;

public class DefaultSource implements RelationProvider, CreatableRelationProvider {
  private static final String PLAN_FORMAT = "tilegraph_plan";
  private static final String EDGE_FORMAT = "tilegraph_edges";

  public BaseRelation createRelation(SQLContext context, Map options) {
    Metadata plan = requestPlan(context, options, "read", new StructType());
    StructType schema = (StructType) StructType.fromJson(plan.getString("schema"));
    return new GraphRelation(context, schema, plan.getString("state"));
  }

  public BaseRelation createRelation(
      SQLContext context, SaveMode mode, Map options, Dataset edges) {
    Metadata plan = requestPlan(context, options, mode.name(), edges.schema());
    if (plan.contains("state")) {
      Dataset arcs = edges.toDF(plan.getStringArray("column_names"))
          .selectExpr(plan.getStringArray("expansion"))
          .selectExpr(plan.getStringArray("projection"))
          .repartition((int) plan.getLong("partition_count"),
                       new Column[] {functions.expr(plan.getString("shuffle_key"))});
      if (plan.contains("order")) {
        arcs = arcs.sortWithinPartitions(new Column[] {new Column(plan.getString("order"))});
      }
      arcs.write().format(EDGE_FORMAT).mode(SaveMode.Append)
          .option("state", plan.getString("state")).save();
    }
    return new GraphRelation(context, edges.schema(), null);
  }

  // PlanSource returns its result as the metadata of its only column.
  private static Metadata requestPlan(
      SQLContext context, Map options, String mode, StructType inputSchema) {
    return context.sparkSession().read().format(PLAN_FORMAT).options(options)
        .option("tilegraph.mode", mode)
        .option("tilegraph.input_schema", inputSchema.json())
        .option("tilegraph.parallelism", (long) context.sparkContext().defaultParallelism())
        .load().schema().fields()[0].metadata();
  }

  private static class GraphRelation extends BaseRelation implements PrunedFilteredScan {
    private final SQLContext context;
    private final StructType schema;
    private final String state;

    GraphRelation(SQLContext context, StructType schema, String state) {
      this.context = context;
      this.schema = schema;
      this.state = state;
    }

    public SQLContext sqlContext() { return context; }
    public StructType schema() { return schema; }
    public boolean needConversion() { return false; }
    public String toString() { return "tilegraph"; }

    // Spark applies the filters again, so the scan may return more rows than they select.
    public RDD buildScan(String[] columns, Filter[] filters) {
      StructType pruned = new StructType();
      for (String column : columns) pruned = pruned.add(schema.apply(column));
      // An Arrow batch of a Python data source needs a column, even for count(*).
      if (columns.length == 0) pruned = pruned.add(schema.fields()[0]);
      return context.sparkSession().read().format(EDGE_FORMAT).schema(pruned)
          .option("state", state).option("filter", encodeFilters("and", filters))
          .load().queryExecution().toRdd();
    }
  }

  // The JSON that _filters.py reads.
  static String encodeFilters(String operator, Filter[] operands) {
    StringBuilder json = new StringBuilder("[\"" + operator + "\"");
    for (Filter operand : operands) json.append(",").append(encodeFilter(operand));
    return json.append("]").toString();
  }

  static String encodeFilter(Filter f) {
    if (f instanceof And) {
      return encodeFilters("and", new Filter[] {((And) f).left(), ((And) f).right()});
    }
    if (f instanceof Or) {
      return encodeFilters("or", new Filter[] {((Or) f).left(), ((Or) f).right()});
    }
    if (f instanceof In) return encodeComparison("in", f, ((In) f).values());
    if (f instanceof EqualTo) return encodeBinary("in", f, ((EqualTo) f).value());
    if (f instanceof EqualNullSafe) return encodeBinary("in", f, ((EqualNullSafe) f).value());
    if (f instanceof GreaterThan) return encodeBinary(">", f, ((GreaterThan) f).value());
    if (f instanceof GreaterThanOrEqual) {
      return encodeBinary(">=", f, ((GreaterThanOrEqual) f).value());
    }
    if (f instanceof LessThan) return encodeBinary("<", f, ((LessThan) f).value());
    if (f instanceof LessThanOrEqual) return encodeBinary("<=", f, ((LessThanOrEqual) f).value());
    return "null";
  }

  static String encodeBinary(String operator, Filter filter, Object value) {
    return value == null ? "null" : encodeComparison(operator, filter, new Object[] {value});
  }

  static String encodeComparison(String operator, Filter filter, Object[] values) {
    String column = filter.references()[0];
    if (!column.equals("source") && !column.equals("target")) return "null";
    StringBuilder json = new StringBuilder("[\"" + operator + "\",\"" + column + "\"");
    for (Object value : values) {
      if (value instanceof Long) {
        json.append(",").append(value);
      } else if (value != null) {
        return "null";
      }
    }
    return json.append("]").toString();
  }
}

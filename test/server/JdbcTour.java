import java.sql.*;
import java.util.*;

/** Uses Hive's JDBC driver as a tool would, and prints what it sees as `name=value`. */
public class JdbcTour {
  static void show(String name, Object value) {
    System.out.println(name + "=" + value);
  }

  static List<String> rows(ResultSet result, String... columns) throws SQLException {
    List<String> rows = new ArrayList<>();
    while (result.next()) {
      StringJoiner row = new StringJoiner(" ");
      for (String column : columns) row.add(result.getString(column));
      rows.add(row.toString());
    }
    result.close();
    return rows;
  }

  static String failureOf(Statement statement, String sql) {
    try {
      statement.execute(sql);
      return "none";
    } catch (SQLException error) {
      return error.getClass().getSimpleName() + " " + error.getSQLState();
    }
  }

  static void values(Connection connection) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(
        "SELECT ?, 1y, 2s, 3, 4l, 1.1f, 2.5d, 1.50, true, date'2020-01-02', timestamp'2020-01-02 03:04:05.123456',"
            + " interval 14 month, interval 1.5 second, array(1), null, x'41'");
    statement.setString(1, "é");
    ResultSet result = statement.executeQuery();
    ResultSetMetaData columns = result.getMetaData();
    result.next();
    List<String> values = new ArrayList<>();
    for (int n = 1; n < columns.getColumnCount(); n++) values.add(columns.getColumnTypeName(n) + " " + result.getObject(n));
    show("values", values);
    show("bytes", Arrays.toString((byte[]) result.getObject(16)));
    show("decimal", columns.getPrecision(8) + "," + columns.getScale(8));
  }

  static void paging(Connection connection) throws SQLException {
    Statement statement = connection.createStatement(ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_READ_ONLY);
    statement.setFetchSize(777);
    ResultSet result = statement.executeQuery("SELECT id, id % 7 FROM range(3000) ORDER BY id");
    long inOrder = 0;
    while (result.next()) if (result.getLong(1) == inOrder) inOrder++;
    result.beforeFirst();
    result.next();
    show("paging", inOrder + " then " + result.getLong(1));
  }

  static void stopping(Connection connection, String endless) throws Exception {
    var statement = (org.apache.hive.jdbc.HiveStatement) connection.createStatement();
    Thread canceller = new Thread(() -> {
      try {
        while (statement.getQueryLog().isEmpty()) Thread.sleep(20);
        statement.cancel();
      } catch (Exception error) {
        throw new RuntimeException(error);
      }
    });
    canceller.start();
    show("cancelled", failureOf(statement, endless));
    canceller.join();

    Statement limited = connection.createStatement();
    limited.setQueryTimeout(1);
    show("timedOut", failureOf(limited, endless));
    show("failed", failureOf(connection.createStatement(), "SELECT nothing"));
  }

  static void metadata(Connection connection) throws SQLException {
    connection.createStatement().execute("CREATE GLOBAL TEMP VIEW prices AS SELECT 'a' AS name, 1.50 AS price");
    DatabaseMetaData about = connection.getMetaData();
    show("product", about.getDatabaseProductName() + " " + about.getDatabaseProductVersion());
    show("catalogs", rows(about.getCatalogs(), "TABLE_CAT"));
    show("schemas", rows(about.getSchemas(), "TABLE_SCHEM"));
    show("tableTypes", rows(about.getTableTypes(), "TABLE_TYPE"));
    show("tables", rows(about.getTables(null, "%", "pri_es", null), "TABLE_SCHEM", "TABLE_NAME", "TABLE_TYPE"));
    show("columns", rows(about.getColumns(null, null, "prices", "%"), "COLUMN_NAME", "DATA_TYPE", "TYPE_NAME"));
    show("functions", rows(about.getFunctions(null, "default", "to\\_js%"), "FUNCTION_NAME"));
    show("types", rows(about.getTypeInfo(), "TYPE_NAME", "DATA_TYPE").subList(1, 3));
    show("primaryKeys", rows(about.getPrimaryKeys(null, "global_temp", "prices"), "COLUMN_NAME"));
    show("foreignKeys", rows(about.getCrossReference(null, "a", "b", null, "c", "d"), "FK_NAME"));
  }

  /** Takes the server's URL, its password and a query that never ends. */
  public static void main(String[] args) throws Exception {
    try {
      DriverManager.getConnection(args[0], "ann", "wrong");
    } catch (SQLException error) {
      show("refused", error.getMessage());
    }
    try (Connection connection = DriverManager.getConnection(args[0], "ann", args[1])) {
      values(connection);
      paging(connection);
      stopping(connection, args[2]);
      metadata(connection);
      show("valid", connection.isValid(5));
    }
  }
}

import java.io.File;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** A name node and a data node in the folder that is given. It ends with its standard input. */
public class MiniHdfs {
  public static void main(String[] args) throws Exception {
    Configuration conf = new Configuration();
    // Small, so that tests cross pages of a listing and blocks of a file.
    conf.setInt("dfs.ls.limit", 20);
    conf.setInt("dfs.blocksize", 4 * 1024 * 1024);
    conf.setInt("dfs.client.block.write.locateFollowingBlock.initial.delay.ms", 10);
    conf.setInt("dfs.client.block.write.locateFollowingBlock.retries", 12);
    conf.setBoolean("dfs.namenode.edits.noeditlogchannelflush", true);
    MiniDFSCluster cluster = new MiniDFSCluster.Builder(conf, new File(args[0])).build();
    cluster.waitActive();
    System.out.println("listening on " + cluster.getNameNode().getHttpAddress().getPort());
    System.in.readAllBytes();
    Runtime.getRuntime().halt(0);
  }
}

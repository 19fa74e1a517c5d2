import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Properties;
import java.util.concurrent.CountDownLatch;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Consumed;

/**
 * A one-thread Kafka Streams app that only parses JSON records. Arguments: brokers, topic, record count, state folder.
 * It prints the seconds from its first record to its last.
 */
public class ParseOnly {
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final CountDownLatch DONE = new CountDownLatch(1);
  private static long parsed;
  private static long startedAt;
  private static long endedAt;

  public static void main(String[] args) throws InterruptedException {
    long total = Long.parseLong(args[2]);
    Properties settings = new Properties();
    settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, args[0]);
    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, "parse-only-" + System.nanoTime());
    settings.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, 1);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, args[3]);

    StreamsBuilder builder = new StreamsBuilder();
    builder.stream(args[1], Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
        .foreach((key, value) -> parse(value, total));
    KafkaStreams streams = new KafkaStreams(builder.build(), settings);
    streams.setUncaughtExceptionHandler(error -> {
      error.printStackTrace();
      Runtime.getRuntime().halt(1);
      return null;
    });
    streams.start();
    DONE.await();
    System.out.println((endedAt - startedAt) / 1e9);
    streams.close(Duration.ofSeconds(5));
  }

  private static void parse(byte[] value, long total) {
    if (parsed == 0) startedAt = System.nanoTime();
    try {
      if (!MAPPER.readTree(value).has("items")) throw new IOException("a record has no items");
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
    if (++parsed == total) {
      endedAt = System.nanoTime();
      DONE.countDown();
    }
  }
}

// The cases that only Spark's Scala API can express. Their Foldspar halves are in test/spark/cases/.
import java.util.{List => JavaList}
import org.apache.spark.HashPartitioner
import org.apache.spark.sql._
import org.apache.spark.sql.expressions.{Aggregator, Window}
import org.apache.spark.sql.expressions.scalalang.typed
import org.apache.spark.sql.functions._
import scala.jdk.CollectionConverters._

case class Item(id: Long, k: String, s: String, i: java.lang.Long, x: java.lang.Double)

class Trace extends Aggregator[java.lang.Long, String, String] {
  def zero = ""
  def reduce(text: String, v: java.lang.Long) = s"$text$v;"
  def merge(a: String, b: String) = a + b
  def finish(text: String) = s"<$text>"
  def bufferEncoder = Encoders.STRING
  def outputEncoder = Encoders.STRING
}

class FromHundred extends Aggregator[java.lang.Long, Long, Long] {
  def zero = 100L
  def reduce(n: Long, v: java.lang.Long) = n + 1
  def merge(a: Long, b: Long) = a + b
  def finish(n: Long) = n
  def bufferEncoder = Encoders.scalaLong
  def outputEncoder = Encoders.scalaLong
}

object Twins {
  val spark = SparkSession.active
  import spark.implicits._
  private def sc = spark.sparkContext

  def sortedText(words: JavaList[String]) = sc.parallelize(words.asScala.toSeq, 2).takeOrdered(words.size)

  def treeAggregateFromHundred() = sc.parallelize(Seq(1, 2, 3), 10).treeAggregate(100)(_ + _, _ + _)

  def sumsBySpecialKey() =
    sc.parallelize(Seq(Double.NaN -> 1, 0.0 -> 2, -0.0 -> 4, Double.NaN -> 8), 2).reduceByKey(_ + _).values.collect()

  def sortedWithNullKey() = sc.parallelize(Seq("a" -> 1, (null: String) -> 2, "B" -> 3), 1).sortByKey().values.collect()

  def joinPartitions() = {
    val (left, right) = (sc.parallelize(Seq(1 -> 1), 2), sc.parallelize(Seq(1 -> 1), 5))
    def hashed(partitions: Int) = left.partitionBy(new HashPartitioner(partitions))
    Array(left.join(right), hashed(3).join(right), hashed(1).join(right.repartition(10))).map(_.getNumPartitions)
  }

  def approxDistinctByKey(keys: JavaList[String], values: JavaList[Int]) =
    sc.parallelize(keys.asScala.zip(values.asScala).toSeq, 2).countApproxDistinctByKey(0.01).collectAsMap().asJava

  def accumulateTwice() = {
    val (total, step) = (sc.longAccumulator, sc.broadcast(10))
    total.add(5)
    for (_ <- 1 to 2) sc.parallelize(Seq(1, 2, 3), 2).foreach(v => total.add(v * step.value))
    total.value
  }

  private def byText(t: DataFrame) = t.as[Item].groupByKey(_.k)
  private def none(t: DataFrame) = t.filter($"id" < 0)
  private def trace = udaf(new Trace, Encoders.LONG).apply($"i")
  private def fromHundred = udaf(new FromHundred, Encoders.LONG).apply($"i")
  private def running = Window.partitionBy("g").orderBy("id")

  def createDataset(t: DataFrame) = spark.createDataset(Seq((1, "é"), (2, null: String)))
  def throughRdd(t: DataFrame) = t.as[Item].rdd.map(row => (row.id, row.s)).toDF("n", "text")
  def filterAndMap(t: DataFrame) = t.as[Item].filter(_.id % 3 == 0).map(_.s)
  def flatMap(t: DataFrame) = t.as[Item].flatMap(row => if (row.id < 3) Seq(row.id, row.id * 10) else Nil)
  def countByKey(t: DataFrame) = byText(t).count()
  def keys(t: DataFrame) = byText(t).keys
  def typedAggregates(t: DataFrame) =
    byText(t).agg(typed.sum[Item](_.id.toDouble), typed.count[Item](_.x), typed.avg[Item](_.id.toDouble))
  def untypedAggregate(t: DataFrame) = byText(t).agg(max("x").as[java.lang.Double])
  def mapGroups(t: DataFrame) = byText(t).mapGroups((key, rows) => (key, rows.size))
  def flatMapGroups(t: DataFrame) =
    byText(t).flatMapGroups((key, rows) => if (key == "a") Nil else rows.map(_.id).take(2).toList)
  def reduceGroups(t: DataFrame) = byText(t).mapValues(_.id).reduceGroups(_ + _)
  def cogroup(t: DataFrame) =
    byText(t.filter($"id" < 4)).cogroup(byText(t.filter($"id" > 13))) { (key, left, right) =>
      Seq((key, left.map(_.id).toList, right.map(_.id).toList))
    }
  def aggregatorByKey(t: DataFrame) = byText(t).mapValues(_.i).agg(new Trace().toColumn.name("trace"))
  def udafByKey(t: DataFrame) = t.groupBy("g").agg(trace.as("trace"))
  def udafRollup(t: DataFrame) = t.rollup("g").agg(trace.as("trace"))
  def udafPivot(t: DataFrame) = t.groupBy("b").pivot("g", Seq(1, 9)).agg(trace)
  def udafOfNoRows(t: DataFrame) = none(t).agg(trace.as("trace"))
  def udafRunning(t: DataFrame) = t.select($"id", trace.over(running).as("trace"))
  def udafSliding(t: DataFrame) = t.select($"id", trace.over(running.rowsBetween(1, 3)).as("trace"))
  def udafName(t: DataFrame) = none(t).groupBy("g").agg(fromHundred)
  def zeroOverall(t: DataFrame) = t.agg(fromHundred.as("n"))
  def zeroByKey(t: DataFrame) = t.groupBy("g").agg(fromHundred.as("n"))
  def zeroOfEmptyPartitions(t: DataFrame) = none(spark.range(0, 4, 1, 2).select($"id", $"id".as("i"))).agg(fromHundred.as("n"))
  def zeroSliding(t: DataFrame) = t.select($"id", fromHundred.over(running.rowsBetween(-2, 0)).as("n"))
}

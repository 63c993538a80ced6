-- sqlite3 rows.db < rows.sql
PRAGMA page_size = 512;
CREATE TABLE "odd table" (
  n INTEGER, -- a comment, with a comma
  "a ""b"", c" TEXT(10) CHECK (n IN (n, 0)), [real] DECIMAL(5, 2), twice AS (2 * n), big INT,
  CONSTRAINT pk PRIMARY KEY (n)
);
WITH RECURSIVE i(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM i WHERE n < 120)
INSERT INTO "odd table" SELECT n, printf('%.*c', CASE WHEN n % 40 = 0 THEN 13 * n ELSE n END, 'x'), n + 0.5, -n * n * n * n * n * n * n * n FROM i;
ALTER TABLE "odd table" ADD COLUMN later TEXT DEFAULT 'it''s';

# Makes an SQL statement of each record of topics.chosen, as `kcat -J` prints it. docs/recipes.md has the whole command.
def text: "'" + gsub("'"; "''") + "'";

if .payload == null then
  "DELETE FROM depots WHERE id = \(.key | text);"
else
  (.payload | fromjson) as $row
  | "INSERT OR REPLACE INTO depots VALUES (\(.key | text), \($row.weight), \($row.record | tojson | text));"
end

{{- /* Rules across keys, whose messages say more than the values schema could. This file renders nothing. */ -}}
{{- $config := .Values.config -}}
{{- $secrets := .Values.secrets -}}
{{- $scaling := .Values.autoscaling -}}

{{- if and $scaling.hpa.enabled $scaling.keda.enabled -}}
  {{- fail "enable autoscaling.hpa or autoscaling.keda, not both: they would fight over the number of members" -}}
{{- end -}}
{{- if gt (int $scaling.minReplicas) (int $scaling.maxReplicas) -}}
  {{- fail "autoscaling.minReplicas is above autoscaling.maxReplicas" -}}
{{- end -}}

{{- if and .Values.page.enabled (not .Values.page.existingSecret) -}}
  {{- fail "page.enabled needs page.existingSecret: the page shows the ids of elements, so it asks for a token" -}}
{{- end -}}
{{- range $key, $_ := pick $config.http "page" "token" "tokenFile" "allowRemote" -}}
  {{- fail (printf "remove config.http.%s, and set page.enabled and page.existingSecret" $key) -}}
{{- end -}}

{{- $sasl := $config.kafka.sasl | default dict -}}
{{- $mechanism := include "streamcover.mechanism" . -}}
{{- range list "password" "clientSecret" -}}
  {{- if get $sasl . -}}
    {{- fail (printf "config.kafka.sasl.%s would be kept in a ConfigMap: use secrets.sasl.existingSecret" .) -}}
  {{- end -}}
{{- end -}}
{{- if and (kindIs "map" $config.kafka.tls) (or $config.kafka.tls.key $config.kafka.tls.keyPassword) -}}
  {{- fail "the key under config.kafka.tls would be kept in a ConfigMap: use secrets.clientCertificate.existingSecret" -}}
{{- end -}}
{{- $registryUrl := dig "schemaRegistry" "url" "" $config -}}
{{- if or (dig "schemaRegistry" "password" "" $config) (($config.schemaRegistry).oauth).clientSecret (regexMatch "://[^/]*@" $registryUrl) -}}
  {{- fail "the password or secret under config.schemaRegistry would be kept in a ConfigMap: use secrets.schemaRegistry.existingSecret" -}}
{{- end -}}

{{- if and $secrets.sasl.existingSecret (has $mechanism (list "" "awsmskiam")) -}}
  {{- fail "secrets.sasl needs config.kafka.sasl.mechanism: plain, scram-sha-256, scram-sha-512 or oauthbearer" -}}
{{- end -}}
{{- if and $secrets.schemaRegistry.existingSecret (not $registryUrl) -}}
  {{- fail "secrets.schemaRegistry needs config.schemaRegistry.url" -}}
{{- end -}}
{{- if and $scaling.keda.enabled $sasl (ne $mechanism "awsmskiam") (not $secrets.sasl.existingSecret) -}}
  {{- fail "KEDA reads the SASL password or client secret from a Secret: set secrets.sasl.existingSecret" -}}
{{- end -}}

{{- /* By the time a template sees such a name, Helm has lost how it was written. */ -}}
{{- $problem := $config.problem | default dict -}}
{{- $names := dict "input.groupBy" $config.input.groupBy "problem.targetPer" $problem.targetPer "kafka.sasl.username" $sasl.username -}}
{{- range $section, $topic := pick $config "input" "demand" -}}
  {{- range $key, $name := ($topic).fields -}}
    {{- $_ := set $names (printf "%s.fields.%s" $section $key) (has $key (list "true" "false") | ternary true $name) -}}
    {{- range kindIs "slice" $name | ternary $name list -}}
      {{- if kindIs "bool" . -}}
        {{- $_ = set $names (printf "%s.fields.%s" $section $key) . -}}
      {{- end -}}
    {{- end -}}
  {{- end -}}
{{- end -}}
{{- $byField := dict "input.where" $config.input.where "demand.where" ($config.demand).where -}}
{{- range $rule, $fields := pick $problem "atLeast" "atMost" "bonus" -}}
  {{- $_ := set $byField (print "problem." $rule) $fields -}}
{{- end -}}
{{- range $key, $fields := $byField -}}
  {{- if and (kindIs "map" $fields) (pick $fields "true" "false") -}}
    {{- fail (printf "a field in config.%s became true or false, as y, n, yes, no, on and off do in Helm: put the name in quotes" $key) -}}
  {{- end -}}
{{- end -}}
{{- range $key, $name := $names -}}
  {{- if kindIs "bool" $name -}}
    {{- fail (printf "config.%s became true or false, as y, n, yes, no, on and off do in Helm: put the name in quotes" $key) -}}
  {{- end -}}
{{- end -}}
{{- range $key, $ids := pick $problem "pinned" "excluded" -}}
  {{- range kindIs "slice" $ids | ternary $ids (list $ids) -}}
    {{- if not (has (kindOf .) (list "string" "invalid")) -}}
      {{- fail (printf "an id in config.problem.%s became %v, as Helm reads no as false and 010 as 8: put each id in quotes" $key .) -}}
    {{- end -}}
  {{- end -}}
{{- end -}}

{{- $binaryFiles := .Values.binaryFiles | default dict -}}
{{- $fileNames := concat (keys .Values.files) (keys $binaryFiles) -}}
{{- if has "streamcover.yaml" $fileNames -}}
  {{- fail "files cannot hold streamcover.yaml, which is made from `config`" -}}
{{- end -}}
{{- range $name, $content := .Values.files -}}
  {{- if hasKey $binaryFiles $name -}}
    {{- fail (printf "%s is in both files and binaryFiles" $name) -}}
  {{- end -}}
  {{- /* Helm stores a release's values as JSON, which puts U+FFFD in place of each byte that is not UTF-8. */ -}}
  {{- if contains "\uFFFD" $content -}}
    {{- $bytes := include "streamcover.liveConfigMap" $ | fromJson | dig "binaryData" $name "" | b64dec -}}
    {{- if and (ne $content $bytes) (eq $content (list $bytes | toJson | fromJsonArray | first)) -}}
      {{- fail (printf "files: %s has lost its bytes that were not UTF-8, as happens with --reuse-values. Give it again with --set-file, or as base64 in binaryFiles" $name) -}}
    {{- end -}}
  {{- end -}}
{{- end -}}

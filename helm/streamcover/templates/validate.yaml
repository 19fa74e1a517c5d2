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

{{- if dig "kafka" "sasl" "password" "" $config -}}
  {{- fail "config.kafka.sasl.password would be kept in a ConfigMap: use secrets.sasl.existingSecret" -}}
{{- end -}}
{{- if or (dig "kafka" "tls" "key" "" $config) (dig "kafka" "tls" "keyPassword" "" $config) -}}
  {{- fail "the key under config.kafka.tls would be kept in a ConfigMap: use secrets.clientCertificate.existingSecret" -}}
{{- end -}}
{{- $registryUrl := dig "schemaRegistry" "url" "" $config -}}
{{- if or (dig "schemaRegistry" "password" "" $config) (regexMatch "://[^/]*@" $registryUrl) -}}
  {{- fail "the password under config.schemaRegistry would be kept in a ConfigMap: use secrets.schemaRegistry.existingSecret" -}}
{{- end -}}

{{- if and $secrets.sasl.existingSecret (not (dig "kafka" "sasl" "mechanism" "" $config)) -}}
  {{- fail "secrets.sasl needs config.kafka.sasl.mechanism: plain, scram-sha-256 or scram-sha-512" -}}
{{- end -}}
{{- if and $secrets.schemaRegistry.existingSecret (not $registryUrl) -}}
  {{- fail "secrets.schemaRegistry needs config.schemaRegistry.url" -}}
{{- end -}}
{{- if and $scaling.keda.enabled $config.kafka.sasl (or (not $secrets.sasl.existingSecret) (dig "kafka" "sasl" "username" "" $config)) -}}
  {{- fail "KEDA reads the SASL user and password from a Secret: put both in secrets.sasl, and remove config.kafka.sasl.username" -}}
{{- end -}}

{{- if hasKey .Values.files "streamcover.yaml" -}}
  {{- fail "files cannot hold streamcover.yaml, which is made from `config`" -}}
{{- end -}}

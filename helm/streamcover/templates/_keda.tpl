{{/*
The members' connection in KEDA's terms, as JSON: `metadata` for the trigger, `authentication` for its
TriggerAuthentication, and the `settings` that KEDA takes only from there, which the chart puts in a Secret.
*/}}
{{- define "streamcover.kedaSignIn" -}}
{{- $kafka := (include "streamcover.config" . | fromYaml).kafka -}}
{{- $secrets := .Values.secrets -}}
{{- $metadata := dict -}}
{{- $settings := dict -}}
{{- $authentication := dict -}}
{{- /* By parameter: a Secret and its key. */ -}}
{{- $references := dict -}}

{{- $tls := $kafka.tls | default dict -}}
{{- $isOff := has (dig "enabled" true $tls | toString | lower) (list "false" "no" "off" "0") -}}
{{- if and (kindIs "map" $kafka.tls) (not $isOff) -}}
  {{- $_ := set $metadata "tls" "enable" -}}
  {{- $caName := $tls.caFile | default "" | clean | trimPrefix "/app/config/" -}}
  {{- if $secrets.ca.existingSecret -}}
    {{- $_ = set $references "ca" (list $secrets.ca.existingSecret $secrets.ca.certKey) -}}
  {{- else -}}
    {{- $_ = set $settings "ca" (or $tls.ca (get .Values.files $caName) (get (.Values.binaryFiles | default dict) $caName | nospace | b64dec)) -}}
  {{- end -}}
  {{- with $secrets.clientCertificate -}}
    {{- if .existingSecret -}}
      {{- $_ = set $references "cert" (list .existingSecret .certKey) -}}
      {{- $_ = set $references "key" (list .existingSecret .privateKeyKey) -}}
    {{- end -}}
  {{- end -}}
{{- end -}}

{{- with $kafka.sasl -}}
  {{- $mechanism := include "streamcover.mechanism" $ -}}
  {{- $modes := dict "plain" "plaintext" "scramsha256" "scram_sha256" "scramsha512" "scram_sha512" "oauthbearer" "oauthbearer" "awsmskiam" "oauthbearer" -}}
  {{- if not (hasKey $modes $mechanism) -}}
    {{- fail (printf "KEDA has no SASL mode for config.kafka.sasl.mechanism %v" .mechanism) -}}
  {{- end -}}
  {{- $_ := set $metadata "sasl" (get $modes $mechanism) -}}
  {{- $secret := $secrets.sasl -}}
  {{- if eq $mechanism "awsmskiam" -}}
    {{- $_ = set $metadata "saslTokenProvider" "aws_msk_iam" -}}
    {{- $inName := join "," $kafka.brokers | lower | regexFind "\\.kafka(-serverless)?\\.[a-z0-9-]+\\.amazonaws" | splitList "." | initial | last -}}
    {{- $_ = set $metadata "awsRegion" (or .region $inName | required "KEDA needs config.kafka.sasl.region, since the brokers' names have none") -}}
    {{- with $.Values.autoscaling.keda.podIdentity -}}
      {{- $_ = set $authentication "podIdentity" . -}}
    {{- end -}}
  {{- else if eq $mechanism "oauthbearer" -}}
    {{- $_ = set $references "username" (list $secret.existingSecret ($secret.clientIdKey | default "clientId")) -}}
    {{- $_ = set $references "password" (list $secret.existingSecret ($secret.clientSecretKey | default "clientSecret")) -}}
    {{- $extensions := list -}}
    {{- range $name, $value := .extensions -}}
      {{- $extensions = append $extensions (printf "%s=%v" $name $value) -}}
    {{- end -}}
    {{- $_ = set $settings "username" .clientId -}}
    {{- $_ = set $settings "oauthTokenEndpointUri" .tokenUrl -}}
    {{- $_ = set $settings "scopes" (.scope | default "" | splitList " " | compact | join ",") -}}
    {{- $_ = set $settings "oauthExtensions" (join "," $extensions) -}}
  {{- else -}}
    {{- $_ = set $references "username" (list $secret.existingSecret $secret.usernameKey) -}}
    {{- $_ = set $references "password" (list $secret.existingSecret $secret.passwordKey) -}}
    {{- /* KEDA has no fallback for a missing key, so look for it now. */ -}}
    {{- $found := lookup "v1" "Secret" $.Release.Namespace $secret.existingSecret -}}
    {{- if or (include "streamcover.namesUser" $) (and $found (not (dig "data" $secret.usernameKey "" $found))) -}}
      {{- $_ = set $settings "username" .username -}}
    {{- end -}}
  {{- end -}}
{{- end -}}

{{- $given := dict -}}
{{- range $parameter, $value := $settings -}}
  {{- if $value -}}
    {{- $_ := set $given $parameter (toString $value) -}}
    {{- $_ = set $references $parameter (list (printf "%s-keda" (include "streamcover.fullname" $)) $parameter) -}}
  {{- end -}}
{{- end -}}
{{- range $parameter, $place := $references -}}
  {{- $reference := dict "parameter" $parameter "name" (first $place) "key" (last $place) -}}
  {{- $_ := set $authentication "secretTargetRef" (append ($authentication.secretTargetRef | default list) $reference) -}}
{{- end -}}
{{- dict "metadata" $metadata "authentication" $authentication "settings" $given | toJson -}}
{{- end -}}

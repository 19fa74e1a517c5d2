{{/* What every pod of the chart has. */}}
{{- define "streamcover.podSettings" -}}
{{- /* Service links would set STREAMCOVER_* variables, and those override the configuration. */ -}}
enableServiceLinks: false
securityContext:
  {{- toYaml .Values.podSecurityContext | nindent 2 }}
{{- range $key, $value := pick .Values "imagePullSecrets" "nodeSelector" "tolerations" "priorityClassName" }}
{{- with $value }}
{{ dict $key . | toYaml }}
{{- end }}
{{- end }}
{{- end -}}

{{/* The pod of a member or a Job. It ends inside the container, so that a template can add its arguments. */}}
{{- define "streamcover.pod" -}}
{{- $secrets := .Values.secrets -}}
{{ include "streamcover.podSettings" . }}
automountServiceAccountToken: false
serviceAccountName: {{ include "streamcover.serviceAccountName" . }}
volumes:
  - name: config
    configMap:
      name: {{ include "streamcover.configMapName" . }}
  {{- if $secrets.ca.existingSecret }}
  - name: ca
    secret:
      secretName: {{ $secrets.ca.existingSecret | quote }}
      items:
        - { key: {{ $secrets.ca.certKey | quote }}, path: ca.crt }
  {{- end }}
  {{- if $secrets.clientCertificate.existingSecret }}
  - name: client-certificate
    secret:
      secretName: {{ $secrets.clientCertificate.existingSecret | quote }}
      items:
        - { key: {{ $secrets.clientCertificate.certKey | quote }}, path: tls.crt }
        - { key: {{ $secrets.clientCertificate.privateKeyKey | quote }}, path: tls.key }
  {{- end }}
  {{- with .Values.extraVolumes }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
{{- with .Values.initContainers }}
initContainers:
  {{- toYaml . | nindent 2 }}
{{- end }}
containers:
  - name: streamcover
    image: {{ include "streamcover.image" . | quote }}
    imagePullPolicy: {{ .Values.image.pullPolicy }}
    workingDir: /app
    terminationMessagePolicy: FallbackToLogsOnError
    {{- with include "streamcover.env" . | trim }}
    env:
      {{- . | nindent 6 }}
    {{- end }}
    {{- with .Values.extraEnvFrom }}
    envFrom:
      {{- toYaml . | nindent 6 }}
    {{- end }}
    resources:
      {{- toYaml .Values.resources | nindent 6 }}
    securityContext:
      {{- toYaml .Values.securityContext | nindent 6 }}
    volumeMounts:
      # Inside the package, where an objective's module can import 'streamcover'.
      - { name: config, mountPath: /app/config, readOnly: true }
      {{- if $secrets.ca.existingSecret }}
      - { name: ca, mountPath: /app/secrets/ca, readOnly: true }
      {{- end }}
      {{- if $secrets.clientCertificate.existingSecret }}
      - { name: client-certificate, mountPath: /app/secrets/client, readOnly: true }
      {{- end }}
      {{- with .Values.extraVolumeMounts }}
      {{- toYaml . | nindent 6 }}
      {{- end }}
{{- end -}}

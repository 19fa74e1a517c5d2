{{- $name := include "streamcover.nameOf" (list . "test") -}}
{{- /* One name for all four, since Helm 3's `test --logs` asks for a pod by the name of each. */ -}}
{{- define "streamcover.testMetadata" -}}
name: {{ include "streamcover.nameOf" (list . "test") }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "streamcover.labels" . | nindent 2 }}
  app.kubernetes.io/component: test
annotations:
  helm.sh/hook: test
{{- end -}}
{{- $deletion := "helm.sh/hook-delete-policy: before-hook-creation,hook-succeeded" -}}
apiVersion: v1
kind: ServiceAccount
metadata:
  {{- include "streamcover.testMetadata" . | nindent 2 }}
    {{ $deletion }}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata:
  {{- include "streamcover.testMetadata" . | nindent 2 }}
    {{ $deletion }}
rules:
  - apiGroups: [apps]
    resources: [deployments]
    resourceNames: [{{ include "streamcover.fullname" . | quote }}]
    verbs: [get]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata:
  {{- include "streamcover.testMetadata" . | nindent 2 }}
    {{ $deletion }}
roleRef: { apiGroup: rbac.authorization.k8s.io, kind: Role, name: {{ $name }} }
subjects:
  - { kind: ServiceAccount, name: {{ $name }}, namespace: {{ .Release.Namespace | quote }} }
---
apiVersion: v1
kind: Pod
metadata:
  {{- include "streamcover.testMetadata" . | nindent 2 }}
    helm.sh/hook-delete-policy: before-hook-creation
    helm.sh/hook-weight: "1"
spec:
  {{- include "streamcover.podSettings" . | nindent 2 }}
  serviceAccountName: {{ $name }}
  restartPolicy: Never
  containers:
    - name: ready
      image: {{ include "streamcover.image" . | quote }}
      imagePullPolicy: {{ .Values.image.pullPolicy }}
      env:
        - name: SERVICE_URL
          value: http://{{ include "streamcover.fullname" . }}:{{ int .Values.service.port }}
        - name: DEPLOYMENT_PATH
          value: /apis/apps/v1/namespaces/{{ .Release.Namespace }}/deployments/{{ include "streamcover.fullname" . }}
        - name: WAIT_SECONDS
          value: {{ (.Values.test).waitSeconds | default 120 | int | quote }}
        - name: NODE_EXTRA_CA_CERTS
          value: /var/run/secrets/kubernetes.io/serviceaccount/ca.crt
      command:
        - node
        - --input-type=module
        - --eval
        - |
          {{- .Files.Get "files/test.mjs" | trim | nindent 10 }}
      resources:
        requests: { cpu: 50m, memory: 64Mi }
        limits: { memory: 256Mi }
      securityContext:
        {{- toYaml .Values.securityContext | nindent 8 }}

{{- $policy := .Values.networkPolicy -}}
{{- if $policy.enabled }}
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "streamcover.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "streamcover.memberLabels" . | nindent 6 }}
  policyTypes:
    - Ingress
    {{- if $policy.egress }}
    - Egress
    {{- end }}
  ingress:
    - ports:
        - { port: {{ int .Values.config.http.port }}, protocol: TCP }
      from:
        - podSelector:
            matchLabels:
              {{- include "streamcover.releaseLabels" . | nindent 14 }}
              app.kubernetes.io/component: test
        {{- with $policy.ingressFrom }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
  {{- with $policy.egress }}
  egress:
    - ports:
        - { port: 53, protocol: UDP }
        - { port: 53, protocol: TCP }
    {{- toYaml . | nindent 4 }}
  {{- end }}
{{- end }}

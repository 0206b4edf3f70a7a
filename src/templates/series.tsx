import { Box, Frame, Image, mix, palette, seeded, type Template, type TemplateContext, Text } from 'edgecard/template'
import { Brand, Byline } from './byline.tsx'

const GRADIENTS = [
  { colors: ['#1e1b4b', '#6d28d9'], accent: '#c4b5fd' },
  { colors: ['#082f49', '#0e7490'], accent: '#67e8f9' },
  { colors: ['#022c22', '#0f766e'], accent: '#6ee7b7' },
  { colors: ['#4c0519', '#c2410c'], accent: '#fdba74' },
  { colors: ['#3b0764', '#be185d'], accent: '#f9a8d4' },
  { colors: ['#0f172a', '#1d4ed8'], accent: '#93c5fd' },
  { colors: ['#172554', '#86198f'], accent: '#f0abfc' },
  { colors: ['#18181b', '#9f1239'], accent: '#fda4af' },
]

function gradientOf({ post, site, theme, series }: TemplateContext): { colors: string[]; accent?: string } {
  // A post's own colour beats its series', which beats the site's.
  const chosen = (post.backgroundColor ? undefined : series?.colors) ?? (theme.background && [theme.background])
  if (!chosen) return seeded(post.series ?? post.category ?? site.name).pick(GRADIENTS)
  if (chosen.length > 1) return { colors: chosen }
  const { background, dark } = palette(chosen)
  return { colors: [mix(background, dark ? '#000' : '#fff', 0.45), background] }
}

export const series: Template = (context) => {
  const { post, theme, height } = context
  const gradient = gradientOf(context)
  const { text, muted, accent } = palette(gradient.colors, theme.accent ?? gradient.accent)
  const label = context.series?.label ?? post.category
  const shapes = (
    <g fill={accent}>
      <circle cx={1130} cy={30} r={290} fillOpacity={0.08} />
      <circle cx={1190} cy={-10} r={170} fillOpacity={0.08} />
      <circle cx={860} cy={height + 110} r={210} fillOpacity={0.06} />
    </g>
  )
  const onAccent = palette(accent).dark ? '#fff' : mix(accent, '#000', 0.85)
  return (
    <Frame background={{ colors: gradient.colors }} backdrop={shapes} padding={{ x: 80, top: 64, bottom: 60 }} gap={24}>
      {label ? (
        <Box
          alignSelf="start"
          maxWidth={760}
          height={52}
          radius={26}
          padding={{ x: 24 }}
          justify="center"
          background={accent}
        >
          <Text size={26} weight={700} lines={1} color={onAccent}>
            {label}
          </Text>
        </Box>
      ) : (
        <Box width={88} height={10} radius={5} background={accent} margin={{ top: 16 }} />
      )}
      <Box row grow gap={48}>
        <Box grow justify="center" gap={18}>
          <Text
            size={[34, post.description ? 96 : 120]}
            font={theme.titleFont}
            weight={700}
            color={text}
            lineHeight={1.1}
            letterSpacing={-0.022}
            anchor="center"
          >
            {post.title}
          </Text>
          {post.description && (
            <Text size={30} lines={2} color={muted} lineHeight={1.36}>
              {post.description}
            </Text>
          )}
        </Box>
        {post.thumbnail && (
          <Image src={post.thumbnail} width={260} height={260} fit="cover" radius={24} alignSelf="center" />
        )}
      </Box>
      <Box row align="center" justify="between" gap={40} height={48}>
        {(post.author || post.date) && <Byline context={context} color={muted} />}
        <Brand context={context} color={text} />
      </Box>
    </Frame>
  )
}
